using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Objects;

/// <summary>How an object holds its value on the wire.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members are the types on the wire.")]
public enum ValueFormat : byte
{
    /// <summary>It has no value.</summary>
    None,

    /// <summary>One bit, eight to an octet.</summary>
    PackedBit,

    /// <summary>Two bits, four to an octet.</summary>
    PackedDoubleBit,

    /// <summary>The top bit of the flags octet.</summary>
    State,

    /// <summary>The top two bits of the flags octet.</summary>
    DoubleState,

    /// <summary>A signed integer of 16 bits.</summary>
    Int16,

    /// <summary>A signed integer of 32 bits.</summary>
    Int32,

    /// <summary>An unsigned integer of 16 bits.</summary>
    UInt16,

    /// <summary>An unsigned integer of 32 bits.</summary>
    UInt32,

    /// <summary>A single-precision float.</summary>
    Float32,

    /// <summary>A double-precision float.</summary>
    Float64,

    /// <summary>A CROB: control code, count, on-time and off-time.</summary>
    Relay,

    /// <summary>A string of octets.</summary>
    Octets,

    /// <summary>A type, a length and that many octets.</summary>
    Attribute,
}
