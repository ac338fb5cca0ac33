namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// Tells a reply from the echo of its request, which many two-wire adapters hear. Some requests are valid replies to themselves: every
/// one of functions 5 and 6, a read of 17 to 24 bits at addresses 768 to 1023, and a few whose CRC happens to fit. For those it must be
/// known whether the line echoes. A line is Unknown when it is opened; it turns Quiet when a reply comes with no echo before it, and
/// Echoing when a request comes back that is not its own reply.
/// </summary>
internal sealed class RtuEcho
{
    // Turning a driver around can make an octet or two. More than that may be an echo that was damaged.
    private const int MostNoise = 3;

    private State _state;
    private byte[]? _probe;

    private enum State
    {
        Unknown,
        Quiet,
        Echoing,
    }

    /// <summary>A request that shows whether a line echoes, and touches nothing: a read of no coils, which a unit refuses.</summary>
    public static ModbusRequest Probe(byte unit) => new(unit, ModbusFunction.ReadCoils, 0, 0);

    public bool NeedsProbe(ModbusRequest request)
    {
        if (_state != State.Unknown)
        {
            return false;
        }

        Span<byte> frame = stackalloc byte[RtuFraming.MaxFrameLength];
        return RtuFraming.FindReply(frame[..RtuFraming.Encode(request, frame)], request).IsFound;
    }

    /// <summary>The probe is over. If its echo has not come, the line counts as quiet unless it still does.</summary>
    public void Probed(ModbusRequest probe)
    {
        var frame = new byte[RtuFraming.MaxFrameLength];
        _probe = frame[..RtuFraming.Encode(probe, frame)];
        _state = _state == State.Unknown ? State.Quiet : _state;
    }

    public void Forget() => _state = State.Unknown;

    /// <summary>Finds the reply among all that came since <paramref name="frame"/> was sent. It consumes nothing until then.</summary>
    public ReplySearch FindReply(ReadOnlySpan<byte> received, ReadOnlySpan<byte> frame, ModbusRequest request)
    {
        if (_probe is not null && received.StartsWith(_probe))
        {
            // A network held up the probe on its way to a serial server.
            _state = State.Echoing;
        }

        var first = RtuFraming.FindReply(received, request);
        var firstAt = first.IsFound ? first.PduStart - 1 : first.Consumed;
        var echoAt = received.IndexOf(frame);
        if (first.IsFound && (echoAt < 0 || firstAt < echoAt))
        {
            // The front of an echo that is still arriving can be a valid reply too.
            if (_state != State.Quiet && frame.StartsWith(received[firstAt..]))
            {
                return default;
            }

            _state = firstAt <= MostNoise ? State.Quiet : _state;
            return first;
        }

        if (echoAt < 0)
        {
            return default;
        }

        var echoEnd = echoAt + frame.Length;
        var behind = RtuFraming.FindReply(received[echoEnd..], request);
        if (behind.IsFound || firstAt > echoAt)
        {
            _state = State.Echoing;
        }

        return behind.IsFound ? behind with { Consumed = echoEnd + behind.Consumed, PduStart = echoEnd + behind.PduStart }
            : _state == State.Quiet && first.IsFound ? first
            : default;
    }
}
