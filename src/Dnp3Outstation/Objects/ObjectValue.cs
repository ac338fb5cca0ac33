using System.Buffers.Binary;

namespace Dnp3Outstation.Objects;

/// <summary>The fields of a control relay output block (CROB, g12v1).</summary>
/// <param name="Code">The control code.</param>
/// <param name="Count">How many times to execute it.</param>
/// <param name="OnTime">How long a pulse is on, in milliseconds.</param>
/// <param name="OffTime">How long it is off, in milliseconds.</param>
public readonly record struct Crob(ControlCode Code, byte Count, uint OnTime, uint OffTime);

/// <summary>The fields of one received object. Those that its variation lacks are null.</summary>
internal readonly record struct ObjectValue
{
    public double? Value { get; init; }

    /// <summary>The quality without state bits, or a command's status.</summary>
    public byte? Flags { get; init; }

    public Timestamp? Time { get; init; }

    public ushort? RelativeTime { get; init; }

    public Crob? Relay { get; init; }

    public static ObjectValue Read(Variation layout, ReadOnlySpan<byte> octets)
    {
        var (flagsAt, valueAt, timeAt) = ObjectEncoder.Offsets(layout);
        var value = octets[valueAt..];
        var stateBits = layout.Format switch { ValueFormat.State => 0x80, ValueFormat.DoubleState => 0xC0, _ => 0 };
        return new()
        {
            Value = layout.Format switch
            {
                ValueFormat.PackedBit => value[0] & 1,
                ValueFormat.PackedDoubleBit => value[0] & 3,
                ValueFormat.State => octets[flagsAt] >> 7,
                ValueFormat.DoubleState => octets[flagsAt] >> 6,
                ValueFormat.Int16 => BinaryPrimitives.ReadInt16LittleEndian(value),
                ValueFormat.Int32 => BinaryPrimitives.ReadInt32LittleEndian(value),
                ValueFormat.UInt16 => BinaryPrimitives.ReadUInt16LittleEndian(value),
                ValueFormat.UInt32 => BinaryPrimitives.ReadUInt32LittleEndian(value),
                ValueFormat.Float32 => BinaryPrimitives.ReadSingleLittleEndian(value),
                ValueFormat.Float64 => BinaryPrimitives.ReadDoubleLittleEndian(value),
                _ => null,
            },
            Flags = layout.HasFlags ? (byte)(octets[flagsAt] & ~stateBits) : null,
            Time = layout.HasTime ? ReadTime(octets[timeAt..]) : null,
            RelativeTime = layout.HasRelativeTime ? BinaryPrimitives.ReadUInt16LittleEndian(octets[timeAt..]) : null,
            Relay = layout.Format == ValueFormat.Relay ? ReadRelay(value) : null,
        };
    }

    private static Timestamp ReadTime(ReadOnlySpan<byte> octets) =>
        new(BinaryPrimitives.ReadUInt32LittleEndian(octets) | ((long)BinaryPrimitives.ReadUInt16LittleEndian(octets[4..]) << 32));

    private static Crob ReadRelay(ReadOnlySpan<byte> octets) =>
        new(
            new(octets[0]),
            octets[1],
            BinaryPrimitives.ReadUInt32LittleEndian(octets[2..]),
            BinaryPrimitives.ReadUInt32LittleEndian(octets[6..]));
}
