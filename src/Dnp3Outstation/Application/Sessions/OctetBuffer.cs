namespace Dnp3Outstation.Application;

/// <summary>A copy of a fragment that reuses its memory, and takes only as much as the longest one so far.</summary>
internal sealed class OctetBuffer
{
    private byte[] _octets = [];
    private int _length;

    public bool IsEmpty => _length == 0;

    public Span<byte> Span => _octets.AsSpan(0, _length);

    public Span<byte> Resize(int length)
    {
        if (_octets.Length < length)
        {
            _octets = new byte[(length + 31) & ~31];
        }

        _length = length;
        return Span;
    }

    public void Set(ReadOnlySpan<byte> octets) => octets.CopyTo(Resize(octets.Length));

    public void Clear() => _length = 0;
}
