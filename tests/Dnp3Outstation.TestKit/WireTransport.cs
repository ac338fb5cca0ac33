namespace Dnp3Outstation.TestKit;

/// <summary>A master's transport function, for lines that lose and double frames. It shares no code with the product.</summary>
public sealed class WireTransport
{
    private const int Final = 0x80, First = 0x40, SequenceMask = 0x3F;

    private readonly List<byte> _joined = [];
    private int? _lastReceived;
    private int _sent;

    /// <summary>The segments of a fragment, each with its transport octet.</summary>
    public byte[][] Cut(byte[] fragment, int size = 249)
    {
        var parts = fragment.Chunk(size).ToArray();
        return [.. parts.Select((part, n) => (byte[])[Header(n == 0, n == parts.Length - 1), .. part])];
    }

    /// <summary>Takes a segment, and returns the fragment that it completes, if any.</summary>
    public byte[]? Join(byte[] segment)
    {
        var sequence = segment[0] & SequenceMask;
        if ((segment[0] & First) != 0)
        {
            _joined.Clear();
        }
        else if (sequence != ((_lastReceived + 1) & SequenceMask))
        {
            _lastReceived = sequence == _lastReceived ? sequence : null;
            return null;
        }

        _joined.AddRange(segment.AsSpan(1));
        _lastReceived = (segment[0] & Final) == 0 ? sequence : null;
        return _lastReceived is null ? [.. _joined] : null;
    }

    private byte Header(bool isFirst, bool isFinal) => (byte)((isFirst ? First : 0) | (isFinal ? Final : 0) | (_sent++ & SequenceMask));
}
