using System.IO.Pipelines;

namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>One end of a line in memory. Like many real streams, it lets neither cancellation nor its own disposal end a read.</summary>
internal sealed class MemoryLine(PipeReader input, PipeWriter output) : Stream
{
    private readonly Stream _input = input.AsStream();

    public bool IsDisposed { get; private set; }

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>A write waits once 100 octets are unread.</summary>
    public static (MemoryLine Near, MemoryLine Far) Pair()
    {
        var options = new PipeOptions(pauseWriterThreshold: 100, resumeWriterThreshold: 1, useSynchronizationContext: false);
        Pipe inward = new(options), outward = new(options);
        return (new(inward.Reader, outward.Writer), new(outward.Reader, inward.Writer));
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        _input.ReadAsync(buffer, CancellationToken.None);

    public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        await output.WriteAsync(buffer, CancellationToken.None);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush()
    {
    }

    protected override void Dispose(bool disposing)
    {
        IsDisposed = true;
        output.Complete();
        base.Dispose(disposing);
    }
}
