using Dnp3Outstation.Link;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Transport;

/// <summary>Cuts fragments into transport segments and gives them to the link.</summary>
internal sealed class Segmenter(LinkLayer link)
{
    private const int MaxPayload = Frame.MaxDataSize - 1;

    // One for each thread rather than each connection, as a process may hold thousands of those.
    [ThreadStatic]
    private static byte[]? _frames;

    private int _sequence;

    /// <summary>
    /// Sends a fragment, and returns the time by which it will have left. That is <see cref="Deadline.Never"/> if it depends on
    /// acknowledgements, and <see cref="LinkLayer.DeliveredBy"/> tells it later.
    /// </summary>
    public TimeSpan Send(ReadOnlySpan<byte> fragment, ushort destination, TimeSpan now)
    {
        var count = (fragment.Length + MaxPayload - 1) / MaxPayload;
        var mustQueue = link.MustQueue(count);
        var frames = _frames;
        if (frames is null || frames.Length < count * Frame.MaxSize)
        {
            frames = new byte[count * Frame.MaxSize];
            _frames = frames;
        }

        Span<byte> segment = stackalloc byte[Frame.MaxDataSize];
        var size = 0;
        for (var n = 0; n < count; n++)
        {
            var payload = fragment.Slice(n * MaxPayload, Math.Min(MaxPayload, fragment.Length - (n * MaxPayload)));
            segment[0] = (byte)((n == 0 ? Reassembler.FirBit : 0) | (n == count - 1 ? Reassembler.FinBit : 0) | _sequence);
            _sequence = (_sequence + 1) & Reassembler.SequenceMask;
            payload.CopyTo(segment[1..]);
            var data = segment[..(payload.Length + 1)];
            if (mustQueue)
            {
                link.Enqueue(destination, data, count, now);
            }
            else
            {
                size += link.WriteFrame(frames.AsSpan(size), (byte)LinkFunction.UnconfirmedUserData, destination, data);
            }
        }

        return mustQueue ? link.DeliveredBy(now) ?? Deadline.Never : link.Transmit(frames.AsSpan(0, size), now);
    }
}
