using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>How a register map counts its addresses.</summary>
public enum AddressConvention
{
    /// <summary>As they go on the wire: the first register is 0, and 40001 is sent as 40001.</summary>
    ZeroBased,

    /// <summary>The first register is 1, and 40001 is sent as 40000.</summary>
    OneBased,

    /// <summary>The first digit names the table: 00001, 10001, 30001 and 40001 (or 400001) are each sent as 0.</summary>
    Modicon,
}

/// <summary>The order in which a value's octets travel, where A is the most significant.</summary>
public enum WordOrder
{
    /// <summary>ABCD: big-endian throughout.</summary>
    HighFirst,

    /// <summary>CDAB: the least significant register comes first.</summary>
    LowFirst,

    /// <summary>BADC: as <see cref="HighFirst"/>, with the two octets of each register exchanged.</summary>
    HighFirstBytesSwapped,

    /// <summary>DCBA: little-endian throughout.</summary>
    LowFirstBytesSwapped,
}

/// <summary>Facts that a point list or register map may leave open, and limits on its size. What a row says itself comes first.</summary>
public sealed record PointListOptions
{
    /// <summary>How addresses are counted. Needed unless they are in hex, have six digits, or include 0.</summary>
    public AddressConvention? Addresses { get; init; }

    /// <summary>The order of values that take several registers. Needed if a row with such a value does not give it.</summary>
    public WordOrder? WordOrder { get; init; }

    /// <summary>
    /// Where read-only rows that name no table are: true for input registers and discrete inputs, false for holding registers and
    /// coils. Unset is as false, with a note.
    /// </summary>
    public bool? InputTables { get; init; }

    /// <summary>
    /// The register contents that mean "no reading" in rows that give none, such as <c>0x8000 0xFFFFFFFF</c>. A hexadecimal one applies
    /// to values of as many digits, a decimal one to the data types that can read so, and <c>int16:0x8000</c> to that type alone.
    /// </summary>
    public string? InvalidValues { get; init; }

    /// <summary>The code page of a file that is not Unicode. Unset is as 1252, with a note.</summary>
    public int? CodePage { get; init; }

    /// <summary>Whether 1,000 is one (true) or a thousand (false). Needed only if no other number in the list shows it.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>The size of the largest file that is read. 16 MiB by default.</summary>
    public int MaxBytes { get; init; } = 16 << 20;

    /// <summary>The most rows that are read, not counting blank ones. 100,000 by default.</summary>
    public int MaxRows { get; init; } = 100_000;

    /// <summary>Words an option's name and value for a remedy; the command line words them as its own flags.</summary>
    internal Func<string, string, string> Spell { get; init; } = static (name, value) => $"{nameof(PointListOptions)}.{name} = {value}";

    internal void Validate()
    {
        Setting.Defined(nameof(Addresses), Addresses.GetValueOrDefault());
        Setting.Defined(nameof(WordOrder), WordOrder.GetValueOrDefault());
        Setting.InRange(nameof(MaxBytes), MaxBytes, 1, 1 << 29);
        Setting.InRange(nameof(MaxRows), MaxRows, 1, 1_000_000);
        if (InvalidValues is { } markers && !Parsing.InvalidValues.AreWellFormed(markers))
        {
            throw Setting.Refused(nameof(InvalidValues), markers, Parsing.InvalidValues.Advice);
        }

        if (CodePage is { } page && Parsing.TextDecoder.Find(page) is null)
        {
            throw Setting.Refused(nameof(CodePage), page, "the number of a code page, such as 1250 or 1252");
        }
    }
}
