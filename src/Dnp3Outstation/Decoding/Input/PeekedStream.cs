namespace Dnp3Outstation.Decoding.Input;

/// <summary>Shows the first octets of a stream that cannot seek, and then reads it from its start. It leaves that stream open.</summary>
internal sealed class PeekedStream : Stream
{
    private const int ShortestMagicNumber = 4;

    private readonly Stream _source;
    private ReadOnlyMemory<byte> _unread;

    public PeekedStream(Stream source)
    {
        var head = new byte[4096];
        _source = source;
        _unread = head.AsMemory(0, source.ReadAtLeast(head, ShortestMagicNumber, throwOnEndOfStream: false));
    }

    /// <summary>What had arrived at the start, until it is read.</summary>
    public ReadOnlySpan<byte> Head => _unread.Span;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        if (_unread.IsEmpty)
        {
            return _source.Read(buffer);
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
