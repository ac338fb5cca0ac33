namespace Dnp3Outstation.Channels;

/// <summary>A stream that a channel has given up. It starts with whatever the channel's last read brings, so no octet is lost.</summary>
internal sealed class HandedOverStream(Stream stream, Task<byte[]> lastRead, Action release) : DuplexStream
{
    private int _taken;
    private int _disposed;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var early = (await lastRead.WaitAsync(cancellationToken).ConfigureAwait(false)).AsMemory(_taken);
        if (early.IsEmpty)
        {
            return await stream.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
        }

        var count = Math.Min(early.Length, buffer.Length);
        early[..count].CopyTo(buffer);
        _taken += count;
        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        stream.WriteAsync(buffer, cancellationToken);

    public override Task FlushAsync(CancellationToken cancellationToken) => stream.FlushAsync(cancellationToken);

    protected override void Dispose(bool disposing)
    {
        var wasDisposed = Interlocked.Exchange(ref _disposed, 1) == 1;
        if (disposing && !wasDisposed)
        {
            release();
        }

        base.Dispose(disposing);
    }
}
