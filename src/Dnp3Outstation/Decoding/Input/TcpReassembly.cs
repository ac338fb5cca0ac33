namespace Dnp3Outstation.Decoding.Input;

/// <summary>
/// Puts one direction of a TCP connection in order: repeats are dropped, and early segments wait for the ones before.
/// <para>
/// Its state is the next sequence number that it expects. A SYN or the first segment seen sets that, and each delivery moves it on. It
/// stops waiting for a gap when the peer acknowledges past it, when too many segments wait, and at the end of the capture.
/// </para>
/// </summary>
internal sealed class TcpReassembly(Flow flow, Action<Chunk> deliver)
{
    // With only one direction captured, no acknowledgement ever shows that a gap is for good.
    private const int MostWaiting = 64;

    // No window is this large: a segment so far behind belongs to a new connection whose handshake was not captured.
    private const int FurthestRepeat = 1 << 24;

    private readonly List<Segment> _waiting = [];
    private uint? _first;
    private uint? _next;

    public void Open(uint first, Place place)
    {
        if (first != _first)
        {
            Flush();
            _first = first;
            _next = first;
            deliver(new Chunk(flow, place, []) { Restarts = true });
        }
    }

    public void Add(uint sequence, byte[] octets, int uncaptured, Place place)
    {
        if (octets.Length + uncaptured == 0)
        {
            return;
        }

        _next ??= sequence;
        if (Ahead(sequence) < -FurthestRepeat)
        {
            Open(sequence, place);
        }

        var at = _waiting.FindLastIndex(segment => Ahead(segment.Sequence) <= Ahead(sequence)) + 1;
        _waiting.Insert(at, new Segment(sequence, octets, uncaptured, place));
        DeliverWhile(segment => _waiting.Count > MostWaiting);
    }

    /// <summary>The peer has everything before <paramref name="sequence"/>, so no gap before it will be filled.</summary>
    public void Acknowledge(uint sequence) => DeliverWhile(segment => (int)(sequence - segment.Sequence) >= 0);

    public void Flush() => DeliverWhile(segment => true);

    private int Ahead(uint sequence) => (int)(sequence - _next!.Value);

    private void DeliverWhile(Func<Segment, bool> givesUpWaiting)
    {
        while (_waiting is [var segment, ..] && (Ahead(segment.Sequence) <= 0 || givesUpWaiting(segment)))
        {
            _waiting.RemoveAt(0);
            var ahead = Ahead(segment.Sequence);
            var size = segment.Octets.Length + segment.Uncaptured;
            if (ahead > -size)
            {
                _next = segment.Sequence + (uint)size;
                var fresh = segment.Octets[Math.Clamp(-ahead, 0, segment.Octets.Length)..];
                deliver(new Chunk(flow, segment.Place, fresh) { Missing = Math.Max(ahead, 0) });
                if (segment.Uncaptured > 0)
                {
                    deliver(new Chunk(flow, segment.Place, []) { Missing = segment.Uncaptured });
                }
            }
        }
    }

    private sealed record Segment(uint Sequence, byte[] Octets, int Uncaptured, Place Place);
}
