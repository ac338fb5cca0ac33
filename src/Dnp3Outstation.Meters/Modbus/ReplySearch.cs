namespace Dnp3Outstation.Meters.Modbus;

/// <summary>What a look through the octets received so far has found.</summary>
/// <param name="Consumed">How many octets at the front need no second look.</param>
/// <param name="PduStart">Where the reply's PDU is.</param>
/// <param name="PduLength">Its length; 0 when it is not there yet.</param>
/// <param name="Broken">The stream cannot be cut into frames any more, or the reply came and was wrong.</param>
internal readonly record struct ReplySearch(int Consumed, int PduStart = 0, int PduLength = 0, bool Broken = false)
{
    public bool IsFound => PduLength > 0;

    public ReadOnlySpan<byte> PduIn(ReadOnlySpan<byte> received) => received.Slice(PduStart, PduLength);
}

internal delegate ReplySearch ReplyFinder(ReadOnlySpan<byte> received, ReadOnlySpan<byte> sent, ModbusRequest request);
