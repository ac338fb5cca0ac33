namespace Dnp3Outstation.Transport;

internal enum SegmentResult
{
    Complete,
    More,
    Repeated,
    NoFirstSegment,
    OutOfSequence,

    /// <summary>The fragment has ended, and only its beginning was kept.</summary>
    TooLong,
}

/// <summary>
/// Joins transport segments into a fragment. It is Idle, or Assembling while it remembers the last segment's header.
/// <code>
/// State        Segment                    Next
/// either       FIR                        Assembling a new fragment
/// Assembling   the next sequence number   Assembling
/// Assembling   the last segment again     unchanged
/// Assembling   any other                  Idle, and the fragment is dropped
/// Idle         no FIR                     Idle
/// </code>
/// A segment that is taken and has FIN ends the fragment, and makes it Idle. Of a fragment that is too long, only the beginning is kept.
/// </summary>
internal sealed class Reassembler
{
    public const byte FinBit = 0x80;
    public const byte FirBit = 0x40;
    public const byte SequenceMask = 0x3F;

    // Grows on demand: nearly every request is a single segment.
    private byte[] _buffer = [];
    private int _length;
    private Range _lastPayload;
    private int? _lastHeader;
    private bool _isTooLong;

    public void Reset() => _lastHeader = null;

    /// <summary>Takes a segment with its transport octet. A complete fragment is valid until the next call.</summary>
    public SegmentResult Add(ReadOnlySpan<byte> segment, int maxSize, out ReadOnlySpan<byte> fragment)
    {
        fragment = default;
        var header = segment[0];
        var payload = segment[1..];
        var previous = _lastHeader;
        if (header == previous && payload.SequenceEqual(_buffer.AsSpan(_lastPayload)))
        {
            return SegmentResult.Repeated;
        }

        _lastHeader = null;
        if ((header & FirBit) != 0)
        {
            _length = 0;
            _isTooLong = false;
        }
        else if (previous is null)
        {
            return SegmentResult.NoFirstSegment;
        }
        else if ((header & SequenceMask) != ((previous + 1) & SequenceMask))
        {
            return SegmentResult.OutOfSequence;
        }

        var kept = Math.Clamp(maxSize - _length, 0, payload.Length);
        if (kept < payload.Length)
        {
            _isTooLong = true;
        }

        var isLast = (header & FinBit) != 0;
        var ended = _isTooLong ? SegmentResult.TooLong : SegmentResult.Complete;
        if (isLast && _length == 0)
        {
            fragment = payload[..kept];
            return ended;
        }

        // The whole payload is copied, even past the limit, so that its repeat can be told from another segment.
        var end = _length + payload.Length;
        if (_buffer.Length < end)
        {
            Array.Resize(ref _buffer, Math.Max(end, Math.Min(maxSize, 2 * end)));
        }

        payload.CopyTo(_buffer.AsSpan(_length));
        _lastPayload = _length..end;
        _length += kept;
        if (isLast)
        {
            fragment = _buffer.AsSpan(0, _length);
            return ended;
        }

        _lastHeader = header;
        return SegmentResult.More;
    }
}
