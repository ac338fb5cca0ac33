using System.Buffers.Binary;
using System.Runtime.InteropServices;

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

    /// <summary>The function, the byte count and 255 octets, from a unit that chooses its own length.</summary>
    public const int LongestReply = 257;

    private const int HeadLength = 5;

    public bool IsRead => Function <= ModbusFunction.ReadInputRegisters;

    /// <summary>Whether asking twice does no harm. A read whose length the unit chooses may move a cursor.</summary>
    public bool CanRepeat => IsRead && Operand > 0;

    /// <summary>Whether it goes ahead of other requests. Someone is waiting for a write, and for the reads that serve it.</summary>
    public bool IsUrgent { get => field || !IsRead; init; }

    /// <summary>Whether it fails unsent while its unit is being left alone. A poller that judges that for itself turns this off.</summary>
    public bool BacksOff { get => field && !IsUrgent; init; } = true;

    private int ByteCount => Function <= ModbusFunction.ReadDiscreteInputs ? (Operand + 7) / 8 : Operand * 2;

    public byte[] ToPdu()
    {
        Span<byte> pdu = stackalloc byte[RtuFraming.MaxFrameLength];
        return pdu[..WritePdu(pdu)].ToArray();
    }

    /// <summary>Writes the PDU, and returns its length.</summary>
    public int WritePdu(Span<byte> pdu)
    {
        pdu[0] = (byte)Function;
        BinaryPrimitives.WriteUInt16BigEndian(pdu[1..], Address);
        BinaryPrimitives.WriteUInt16BigEndian(pdu[3..], Operand);
        if (Data is null)
        {
            return HeadLength;
        }

        pdu[HeadLength] = (byte)Data.Length;
        Data.CopyTo(pdu[(HeadLength + 1)..]);
        return HeadLength + 1 + Data.Length;
    }

    /// <summary>Takes the values out of a read's reply. A bit comes as a register that holds 0 or 1.</summary>
    public void Unpack(ReadOnlySpan<byte> pdu, Span<ushort> values)
    {
        var data = pdu.Slice(2, ByteCount);
        if (Function <= ModbusFunction.ReadDiscreteInputs)
        {
            for (var i = 0; i < Operand; i++)
            {
                values[i] = (ushort)((data[i / 8] >> (i % 8)) & 1);
            }

            return;
        }

        data.CopyTo(MemoryMarshal.AsBytes(values));
        if (BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(values, values);
        }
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

        return !IsRead ? HeadLength : Operand == 0 || second == ByteCount ? 2 + second : 0;
    }

    /// <summary>Whether a whole PDU is this request's reply, or its exception reply.</summary>
    public bool IsAnsweredBy(ReadOnlySpan<byte> pdu) =>
        pdu.Length >= 2
        && pdu.Length == ReplyLength(pdu[0], pdu[1])
        && (IsRead || pdu[0] >= ExceptionBit
            || (BinaryPrimitives.ReadUInt16BigEndian(pdu[1..]) == Address && BinaryPrimitives.ReadUInt16BigEndian(pdu[3..]) == Operand));

    public override string ToString() => $"unit {Unit}, function {(byte)Function}, address {Address} (0x{Address:X4})";
}
