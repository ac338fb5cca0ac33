using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Tool.Decode.Input;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Tool.Decode;

/// <summary>Takes one flow up through the link, transport and application layers.</summary>
internal sealed class FlowDecoder
{
    private const int StandardPort = 20000;
    private const int LargestFragment = 1 << 16;

    private readonly Action<Finding> _found;
    private readonly FrameSplitter _splitter;

    // A serial line carries many pairs of addresses, each with its own segments.
    private readonly Dictionary<(ushort Source, ushort Destination, bool IsFromMaster), Reassembler> _reassemblers = [];
    private readonly Dictionary<Reassembler, FoundFrame> _unfinished = [];
    private bool _isDnp3;

    private FlowDecoder(Flow flow, Action<Finding> found)
    {
        _found = found;
        _splitter = new FrameSplitter(flow, Add);
        _isDnp3 = flow.From is null || flow.From.Port == StandardPort || flow.To?.Port == StandardPort;
    }

    /// <summary>Decodes every flow. One on another port counts from its first good header, so other protocols make no faults.</summary>
    public static void Decode(IEnumerable<Chunk> chunks, Action<Finding> found)
    {
        Dictionary<Flow, FlowDecoder> decoders = [];
        try
        {
            foreach (var chunk in chunks)
            {
                if (!decoders.TryGetValue(chunk.Flow, out var decoder))
                {
                    decoders[chunk.Flow] = decoder = new FlowDecoder(chunk.Flow, found);
                }

                decoder.Add(chunk);
            }
        }
        finally
        {
            foreach (var decoder in decoders.Values)
            {
                decoder.End();
            }
        }
    }

    private void Add(Chunk chunk)
    {
        if (chunk.Restarts)
        {
            End();
        }

        if (chunk.Missing > 0)
        {
            _splitter.End();
            Add(new Fault(chunk.Flow, chunk.Place, $"the capture lacks {Counted.Of(chunk.Missing, "octet")} of this stream"));
        }

        _splitter.Add(chunk.Place, chunk.Octets);
    }

    private void End()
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
        _isDnp3 |= finding is FoundFrame || (finding is Fault fault && FrameSplitter.StartsWithHeader(fault.Octets));
        if (!_isDnp3)
        {
            return;
        }

        _found(finding);
        if (finding is not FoundFrame frame)
        {
            return;
        }

        if (!frame.Header.IsConsistentWith(frame.Data.Length))
        {
            Report(frame, "the FCB and FCV bits or the length do not fit the link function, so a receiver drops this frame");
        }

        if (frame is { Data.Length: > 0, Header.Function: LinkFunction.ConfirmedUserData or LinkFunction.UnconfirmedUserData })
        {
            AddSegment(frame);
        }
    }

    private void AddSegment(FoundFrame frame)
    {
        var key = (frame.Header.Source, frame.Header.Destination, frame.Header.IsFromMaster);
        if (!_reassemblers.TryGetValue(key, out var reassembler))
        {
            _reassemblers[key] = reassembler = new Reassembler();
        }

        var result = reassembler.Add(frame.Data, LargestFragment, out var octets);
        if (result == SegmentResult.Repeated)
        {
            return;
        }

        if ((frame.Data[0] & Reassembler.FirBit) != 0)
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
            _found(new FoundFragment(frame, fragment));
            return;
        }

        Report(frame, result switch
        {
            SegmentResult.NoFirstSegment => "the segments before this one are missing or spoilt",
            SegmentResult.OutOfSequence => "the segment is out of sequence, which spoils its fragment",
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

    private void Report(FoundFrame frame, string text) => _found(new Fault(frame.Flow, frame.Place, text));
}
