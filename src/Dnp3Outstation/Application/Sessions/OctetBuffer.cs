namespace Dnp3Outstation.Application;

/// <summary>
/// A copy of a fragment that reuses its memory, and takes only as much as the longest one so far. Keep it in a field that is not readonly.
/// </summary>
internal struct OctetBuffer(int capacity)
{
    private byte[]? _octets = new byte[capacity];
    private int _length;

    public readonly bool IsEmpty => _length == 0;

    public readonly Span<byte> Span => _octets.AsSpan(0, _length);

    public Span<byte> Resize(int length)
    {
        if (_octets is null || _octets.Length < length)
        {
            _octets = new byte[(length + 31) & ~31];
        }

        _length = length;
        return Span;
    }

    public void Set(ReadOnlySpan<byte> octets) => octets.CopyTo(Resize(octets.Length));

    public void Clear() => _length = 0;
}
