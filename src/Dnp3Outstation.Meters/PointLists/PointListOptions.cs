using System.Collections.ObjectModel;
using Dnp3Outstation.Meters.PointLists.Parsing;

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

/// <summary>
/// How to read a point list or register map where it does not say itself, and limits on its size. A row's own cells take priority.
/// </summary>
public sealed record PointListOptions
{
    /// <summary>How addresses are counted. Needed unless they are in hex, have six digits, or include 0.</summary>
    public AddressConvention? Addresses { get; init; }

    /// <summary>The order of values that take several registers. Needed if a row with such a value does not give it.</summary>
    public WordOrder? WordOrder { get; init; }

    /// <summary>
    /// How to read a read-only row that names no Modbus table. True reads input registers and discrete inputs, and false reads holding
    /// registers and coils. Null is like false, but adds a note.
    /// </summary>
    public bool? InputTables { get; init; }

    /// <summary>
    /// The register contents that mean "no reading" in rows that give none, such as <c>0x8000 0xFFFFFFFF</c>. A hexadecimal one applies to
    /// values of the same width, a decimal one to the data types that can hold it, and <c>int16:0x8000</c> to that type alone.
    /// </summary>
    public string? InvalidValues { get; init; }

    /// <summary>The code page of a file that is not Unicode. Null uses 1252, and adds a note.</summary>
    public int? CodePage { get; init; }

    /// <summary>Whether 1,000 is one (true) or a thousand (false). Needed only if no other number in the list shows it.</summary>
    public bool? DecimalComma { get; init; }

    /// <summary>Refuses a list that could be read in two ways. By default it loads, and a note names the column.</summary>
    public bool Strict { get; init; }

    /// <summary>
    /// True serves writable registers as inputs, and writes nothing. False confirms that they are outputs. Null is like false, but adds a
    /// note.
    /// </summary>
    public bool? ReadOnly { get; init; }

    /// <summary>
    /// Whether a Modbus meter will read the list. It settles whether a column headed only "address" holds registers: false refuses
    /// such a list if it has outputs, and unset loads it with a note.
    /// </summary>
    public bool? HasModbusLine { get; init; }

    /// <summary>What is added to every address before it is sent, once <see cref="Addresses"/> has been applied.</summary>
    public int AddressShift { get; init; }

    /// <summary>Whether <c>string[6]</c> is six characters (true) or six registers (false). Needed only if no address shows it.</summary>
    public bool? TextInCharacters { get; init; }

    /// <summary>The sheets of a workbook to read, by name.</summary>
    public IReadOnlyList<string> Sheets { get; init; } = [];

    /// <summary>The headings of a file that has none.</summary>
    public IReadOnlyList<string> Headings { get; init; } = [];

    /// <summary>
    /// The meaning of a column, such as <c>divisor</c>, <c>data-type</c> or <c>ignore</c>. The key is its heading, or its number from 1.
    /// </summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The value of blank or missing cells. The key is the column's meaning: for example, key <c>table</c> with value <c>input</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Defaults { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>The columns in which a blank cell means the same as the one above it.</summary>
    public IReadOnlyList<string> FillDown { get; init; } = [];

    /// <summary>
    /// The rows to read; all by default. Each is a row number, a range such as <c>12-40</c>, a name, or <c>COLUMN~TEXT</c>. In a name or
    /// a text, <c>*</c> stands for anything.
    /// </summary>
    public IReadOnlyList<string> Rows { get; init; } = [];

    /// <summary>The rows to leave out, written as for <see cref="Rows"/>.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    /// <summary>
    /// Replaces the text of cells. The key is <c>COLUMN@ROWS</c>: for example, key <c>data-type@12</c> with value <c>uint32</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Cells { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>
    /// The standard quantity that a row holds. The key is the row: for example, key <c>Phase 1 volts</c> with value <c>voltage.l1</c>.
    /// </summary>
    public IReadOnlyDictionary<string, string> Quantities { get; init; } = ReadOnlyDictionary<string, string>.Empty;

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
        Setting.InRange(nameof(AddressShift), AddressShift, -500_000, ushort.MaxValue);
        ValidateEdits();
        if (InvalidValues is { } markers && !Parsing.InvalidValues.AreWellFormed(markers))
        {
            throw Setting.Refused(nameof(InvalidValues), markers, Parsing.InvalidValues.Advice);
        }

        if (CodePage is { } page && TextDecoder.Find(page) is null)
        {
            throw Setting.Refused(nameof(CodePage), page, "the number of a code page, such as 1250 or 1252");
        }
    }

    private void ValidateEdits()
    {
        IEnumerable<string>?[] lists =
            [Sheets, Headings, FillDown, Rows, Skip, Columns?.Values, Defaults?.Values, Cells?.Values, Quantities?.Values];
        if (Array.Exists(lists, list => list is null || list.Contains(null)))
        {
            throw new ArgumentException("The lists and dictionaries of the options cannot be null, nor hold null.");
        }

        var expected = $"one of {string.Join(", ", ColumnNames.All)}";
        var (key, meaning) = Columns!.FirstOrDefault(entry => ColumnNames.Find(entry.Value) is null && !ColumnNames.IsIgnore(entry.Value));
        if (key is not null)
        {
            throw Setting.Refused($"{nameof(Columns)}.{key}", meaning, expected);
        }

        if (Defaults!.Keys.FirstOrDefault(key => ColumnNames.Find(key) is null) is { } unknown)
        {
            throw Setting.Refused($"A key of {nameof(Defaults)}", unknown, expected);
        }

        if (Cells!.Keys.FirstOrDefault(key => key.IndexOf('@', StringComparison.Ordinal) < 1) is { } unplaced)
        {
            throw Setting.Refused($"A key of {nameof(Cells)}", unplaced, "COLUMN@ROWS, such as data-type@12");
        }
    }
}
