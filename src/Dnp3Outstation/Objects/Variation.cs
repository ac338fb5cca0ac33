namespace Dnp3Outstation.Objects;

[Flags]
internal enum Fields : byte
{
    None = 0,

    /// <summary>An octet before the value.</summary>
    Flags = 1,

    /// <summary>The octet holds a command's status, not a quality.</summary>
    Status = 2,

    /// <summary>Time, value and then the octet, instead of the usual order.</summary>
    Reversed = 4,
    Time = 8,
    RelativeTime = 16,
    Delta = 32,

    /// <summary>Two octets between the flags and the value. They are sent as 0, which means the master that gets them.</summary>
    Association = 64,
}

/// <summary>The layout of one kind of object.</summary>
internal sealed class Variation(byte group, byte number, ValueFormat format, Fields fields)
{
    public const int TimeSize = 6;

    public byte Group => group;

    public byte Number => number;

    public ValueFormat Format => format;

    public bool HasFlags { get; } = (fields & Fields.Flags) != 0;

    public bool HasStatus => (fields & Fields.Status) != 0;

    public bool IsReversed => (fields & Fields.Reversed) != 0;

    public bool HasTime => (fields & Fields.Time) != 0;

    public bool HasRelativeTime => (fields & Fields.RelativeTime) != 0;

    public bool IsDelta => (fields & Fields.Delta) != 0;

    public int AssociationSize { get; } = (fields & Fields.Association) != 0 ? 2 : 0;

    /// <summary>Bits for each object of a packed variation, else 0.</summary>
    public int PackedBits => format switch { ValueFormat.PackedBit => 1, ValueFormat.PackedDoubleBit => 2, _ => 0 };

    public int ValueSize { get; } = SizeOf(format, number);

    /// <summary>Octets for each object, without an index. A packed object that has an index takes a whole octet.</summary>
    public int Size { get; } = SizeOf(format, number) + ((fields & Fields.Flags) != 0 ? 1 : 0)
        + ((fields & Fields.Time) != 0 ? TimeSize : 0) + ((fields & Fields.RelativeTime) != 0 ? 2 : 0)
        + ((fields & Fields.Association) != 0 ? 2 : 0);

    /// <summary>The variation that carries the same value with flags, where this one has none and such a one exists.</summary>
    public Variation? WithFlags { get; set; }

    public override string ToString() => $"g{group}v{number}";

    private static int SizeOf(ValueFormat format, int number) => format switch
    {
        ValueFormat.PackedBit or ValueFormat.PackedDoubleBit => 1,
        ValueFormat.Int16 or ValueFormat.UInt16 => 2,
        ValueFormat.Int32 or ValueFormat.UInt32 or ValueFormat.Float32 => 4,
        ValueFormat.Float64 => 8,
        ValueFormat.Relay => 10,
        ValueFormat.Octets => number,
        _ => 0,
    };
}
