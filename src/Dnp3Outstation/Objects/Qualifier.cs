namespace Dnp3Outstation.Objects;

/// <summary>How an object header says which points it is about.</summary>
public enum Qualifier : byte
{
    /// <summary>00: first and last index, one octet each.</summary>
    Range8 = 0x00,

    /// <summary>01: first and last index, two octets each.</summary>
    Range16 = 0x01,

    /// <summary>03: first and last address, one octet each. Taken as indices.</summary>
    Address8 = 0x03,

    /// <summary>04: first and last address, two octets each. Taken as indices.</summary>
    Address16 = 0x04,

    /// <summary>06: all points.</summary>
    All = 0x06,

    /// <summary>07: a count of one octet.</summary>
    Count8 = 0x07,

    /// <summary>08: a count of two octets.</summary>
    Count16 = 0x08,

    /// <summary>17: a count of one octet, and an index of one octet before each object.</summary>
    Index8 = 0x17,

    /// <summary>18: a count of two octets, and indices of one.</summary>
    Index8Count16 = 0x18,

    /// <summary>27: a count of one octet, and indices of two.</summary>
    Index16Count8 = 0x27,

    /// <summary>28: a count of two octets, and indices of two.</summary>
    Index16 = 0x28,

    /// <summary>5B: a count of one octet, and a size of two octets before each object.</summary>
    FreeFormat = 0x5B,
}

internal static class QualifierLayout
{
    public static bool IsKnown(this Qualifier qualifier) =>
        (byte)qualifier is 0x00 or 0x01 or 0x03 or 0x04 or 0x06 or 0x07 or 0x08 or 0x17 or 0x18 or 0x27 or 0x28;

    public static bool IsRange(this Qualifier qualifier) => qualifier < Qualifier.All;

    public static bool IsPlainCount(this Qualifier qualifier) => qualifier is Qualifier.Count8 or Qualifier.Count16;

    /// <summary>Octets of the index before each object.</summary>
    public static int PrefixSize(this Qualifier qualifier) => (byte)qualifier >> 4;

    /// <summary>Octets of each number in the range field.</summary>
    public static int NumberSize(this Qualifier qualifier) => ((byte)qualifier & 0x0F) switch { 0 or 3 or 7 => 1, 6 => 0, _ => 2 };

    public static int HeaderSize(this Qualifier qualifier) => 3 + (qualifier.NumberSize() * (qualifier.IsRange() ? 2 : 1));
}
