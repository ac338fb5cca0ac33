using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Modbus;

internal enum ModbusFunction : byte
{
    ReadCoils = 1,
    ReadDiscreteInputs = 2,
    ReadHoldingRegisters = 3,
    ReadInputRegisters = 4,
    WriteCoil = 5,
    WriteRegister = 6,
    WriteCoils = 15,
    WriteRegisters = 16,
}

/// <summary>A request, and the rules for what counts as its reply.</summary>
/// <param name="Unit">The unit addressed.</param>
/// <param name="Function">The function.</param>
/// <param name="Address">The first address, as on the wire.</param>
/// <param name="Operand">The quantity, or for functions 5 and 6 the value. A read of quantity 0 lets the unit choose the length.</param>
/// <param name="Data">What functions 15 and 16 write.</param>
internal sealed record ModbusRequest(byte Unit, ModbusFunction Function, ushort Address, ushort Operand, byte[]? Data = null)
{
    public const byte ExceptionBit = 0x80;
    private const int EchoLength = 5;

    public bool IsRead => Function <= ModbusFunction.ReadInputRegisters;

    /// <summary>Whether it goes ahead of other requests. Someone is waiting for a write, and for the reads that serve it.</summary>
    public bool IsUrgent { get => field || !IsRead; init; }

    /// <summary>Whether it fails unsent while its unit is being left alone. A poller that judges that for itself turns this off.</summary>
    public bool BacksOff { get => field && !IsUrgent; init; } = true;

    private int ByteCount => Function <= ModbusFunction.ReadDiscreteInputs ? (Operand + 7) / 8 : Operand * 2;

    public byte[] ToPdu()
    {
        byte[] head = [(byte)Function, (byte)(Address >> 8), (byte)Address, (byte)(Operand >> 8), (byte)Operand];
        return Data is null ? head : [.. head, (byte)Data.Length, .. Data];
    }

    /// <summary>The length of the reply PDU that starts with these two octets, or 0 when no reply to this request does.</summary>
    public int ReplyLength(byte function, byte second)
    {
        if (function == ((byte)Function | ExceptionBit))
        {
            return 2;
        }

        if (function != (byte)Function)
        {
            return 0;
        }

        return !IsRead ? EchoLength : Operand == 0 || second == ByteCount ? 2 + second : 0;
    }

    /// <summary>Whether a whole PDU is this request's reply, or its exception reply.</summary>
    public bool IsAnsweredBy(ReadOnlySpan<byte> pdu) =>
        pdu.Length >= 2
        && pdu.Length == ReplyLength(pdu[0], pdu[1])
        && (IsRead || pdu[0] >= ExceptionBit
            || (BinaryPrimitives.ReadUInt16BigEndian(pdu[1..]) == Address && BinaryPrimitives.ReadUInt16BigEndian(pdu[3..]) == Operand));

    public override string ToString() => $"unit {Unit}, function {(byte)Function}, address {Address} (0x{Address:X4})";
}
