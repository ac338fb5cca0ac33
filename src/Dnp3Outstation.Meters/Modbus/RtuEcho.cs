namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// Many two-wire adapters hear their own request. The reply to functions 5 and 6 is a copy of the request, so that echo would confirm
/// a write that the unit refused or never got. Other requests show whether the line echoes.
/// </summary>
internal sealed class RtuEcho
{
    private const int UnitAndCrcLength = 3;

    private bool _lineEchoes;

    /// <summary>Finds the reply among all that came since <paramref name="frame"/> was sent.</summary>
    public ReplySearch FindReply(ReadOnlySpan<byte> received, byte[] frame, ModbusRequest request)
    {
        var search = RtuFraming.FindReply(received, request);
        var echo = received.IndexOf(frame);
        if (request.Function is not (ModbusFunction.WriteCoil or ModbusFunction.WriteRegister))
        {
            // A sound reply with nothing before it has no echo, even if its data happens to spell the request.
            var cameFirst = search.Consumed == search.Pdu?.Length + UnitAndCrcLength;
            _lineEchoes = !cameFirst && (_lineEchoes || echo >= 0);
            if (cameFirst || echo < 0)
            {
                return Kept(search);
            }
        }
        else if (!_lineEchoes)
        {
            return search;
        }

        var start = echo + frame.Length;
        return echo >= 0 && RtuFraming.FindReply(received[start..], request) is { Pdu: not null } reply
            ? reply with { Consumed = start + reply.Consumed }
            : default;
    }

    // The echo may come in pieces, so nothing is dropped before the reply is found.
    private static ReplySearch Kept(ReplySearch search) => search.Pdu is null ? default : search;
}
