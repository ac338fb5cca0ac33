using Dnp3Outstation.Decoding.Input;
using Dnp3Outstation.Link;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Decoding;

/// <summary>
/// Turns octets, in any pieces, into frames, fragments and faults. Use one decoder for each direction of each connection.
/// Bad octets are a <see cref="FoundFault"/>, never an exception. It is not safe for several threads at once.
/// </summary>
public sealed class TrafficDecoder
{
    // The state is in a FrameSplitter, and in a Reassembler for each pair of addresses. A fragment that is being assembled is reported as
    // unfinished by the next first segment, by a new connection, or by End.

    private const int StandardPort = 20000;
    private const int LargestFragment = 1 << 16;

    private readonly FrameSplitter _splitter;
    private readonly List<Finding> _found = [];

    // A serial line carries many pairs of addresses, each with its own segments.
    private readonly Dictionary<(ushort Source, ushort Destination, bool IsFromMaster), Reassembler> _reassemblers = [];
    private readonly Dictionary<Reassembler, FoundFrame> _unfinished = [];
    private long _offset;

    // A flow on another port counts from its first good header, so that other protocols in a capture make no faults.
    private bool _isDnp3;

    /// <summary>Starts at offset 0.</summary>
    public TrafficDecoder()
        : this(Flow.Raw, isInPieces: true)
    {
    }

    internal TrafficDecoder(Flow flow, bool isInPieces = false)
    {
        _splitter = new FrameSplitter(flow, Add) { EndsDamageAtOnce = !isInPieces };
        _isDnp3 = flow.From is null || flow.From.Port == StandardPort || flow.To?.Port == StandardPort;
    }

    /// <summary>Decodes a complete sequence of octets in one call.</summary>
    public static IReadOnlyList<Finding> Decode(ReadOnlySpan<byte> octets)
    {
        var decoder = new TrafficDecoder();
        return [.. decoder.Add(octets), .. decoder.End()];
    }

    /// <summary>Takes the next octets, and returns what they complete.</summary>
    /// <param name="octets">Any number of octets. They are copied.</param>
    /// <param name="time">When they passed, for <see cref="Place.Time"/>.</param>
    public IReadOnlyList<Finding> Add(ReadOnlySpan<byte> octets, DateTimeOffset? time = null)
    {
        _splitter.Add(new(Place.Offset, _offset, time), octets);
        _offset += octets.Length;
        return TakeFound();
    }

    /// <summary>Reports whatever is unfinished, as when a connection has closed. The decoder can then be used again.</summary>
    public IReadOnlyList<Finding> End()
    {
        Flush();
        return TakeFound();
    }

    internal IReadOnlyList<Finding> Add(Chunk chunk)
    {
        if (chunk.Restarts)
        {
            Flush();
        }

        if (chunk.Missing > 0)
        {
            _splitter.End();
            var message = $"the capture lacks {Counted.Of(chunk.Missing, "octet")} of this stream";
            Add(new FoundFault(chunk.Flow, chunk.Place, FaultKind.NotCaptured, message));
        }

        _splitter.Add(chunk.Place, chunk.Octets);
        return TakeFound();
    }

    private Finding[] TakeFound()
    {
        Finding[] found = [.. _found];
        _found.Clear();
        return found;
    }

    private void Flush()
    {
        _splitter.End();
        foreach (var reassembler in _reassemblers.Values)
        {
            ReportUnfinished(reassembler);
        }

        _reassemblers.Clear();
    }

    private void Add(Finding finding)
    {
        _isDnp3 |= finding is FoundFrame || (finding is FoundFault fault && FrameSplitter.StartsWithHeader(fault.Octets.Span));
        if (!_isDnp3)
        {
            return;
        }

        _found.Add(finding);
        if (finding is not FoundFrame frame)
        {
            return;
        }

        if (!frame.Header.IsConsistentWith(frame.Data.Length))
        {
            const string Message = "the FCB and FCV bits or the length do not fit the link function, so a receiver drops this frame";
            _found.Add(new FoundFault(frame.Flow, frame.Place, FaultKind.LinkControl, Message));
        }

        if (frame is { Data.Length: > 0, Function: LinkFunction.ConfirmedUserData or LinkFunction.UnconfirmedUserData })
        {
            AddSegment(frame);
        }
    }

    private void AddSegment(FoundFrame frame)
    {
        var key = (frame.Header.Source, frame.Header.Destination, frame.Header.IsFromMaster);
        if (!_reassemblers.TryGetValue(key, out var reassembler))
        {
            reassembler = new Reassembler();
            _reassemblers[key] = reassembler;
        }

        var result = reassembler.Add(frame.Data.Span, LargestFragment, out var octets);
        if (result == SegmentResult.Repeated)
        {
            return;
        }

        if ((frame.Data.Span[0] & Reassembler.FirBit) != 0)
        {
            ReportUnfinished(reassembler);
        }

        if (result == SegmentResult.More)
        {
            _unfinished.TryAdd(reassembler, frame);
            return;
        }

        _unfinished.Remove(reassembler);
        if (result == SegmentResult.Complete && DecodedFragment.Decode(octets) is { } fragment)
        {
            _found.Add(new FoundFragment(frame, fragment));
            return;
        }

        Report(frame, result switch
        {
            SegmentResult.NoFirstSegment => "the segments before this one are missing or damaged",
            SegmentResult.OutOfSequence => "the segment is out of sequence, so its fragment is discarded",
            SegmentResult.TooLong => $"the fragment is longer than {LargestFragment} octets",
            _ => "the fragment is too short to hold a function",
        });
    }

    private void ReportUnfinished(Reassembler reassembler)
    {
        if (_unfinished.Remove(reassembler, out var first))
        {
            Report(first, $"the fragment begun at {first.Place} has no final segment");
        }
    }

    private void Report(FoundFrame frame, string text) => _found.Add(new FoundFault(frame.Flow, frame.Place, FaultKind.Transport, text));
}
