using Dnp3Outstation.Gateway.Lists;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Parsing;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>What a list's file is there for.</summary>
internal enum ListUse
{
    /// <summary>It gives the points, and no Modbus meter reads it.</summary>
    Points,

    /// <summary>It gives the points, and another file is the register map.</summary>
    PointsBesideMap,

    /// <summary>A Modbus meter reads it.</summary>
    Map,
}

/// <summary>The <c>list</c> section: how to read a point list or a register map.</summary>
/// <param name="Options">For the only file, or for the register map where there are two.</param>
/// <param name="Sheet">The sheet of a workbook.</param>
/// <param name="PointOptions">For the point list where there are two. It shares all but what names rows and columns.</param>
internal sealed record ListSection(PointListOptions Options, string? Sheet, PointListOptions PointOptions)
{
    private const string Unquoted = "._-,=@~/%" + Report.TheseRows + Report.NextRows;

    private static readonly string[] FileKeys =
        ["sheets", "headings", "columns", "defaults", "fillDown", "rows", "skip", "cells", "quantities"];

    public static ListSection Default { get; } = new(new() { Spell = Spell }, null, new() { Spell = SpellForPoints });

    /// <summary>Whether <c>list.points</c> is given.</summary>
    public bool HasPointOptions { get; init; }

    public static ListSection Read(Settings s, ListSection current)
    {
        var o = current.Options;
        var shared = o with
        {
            Addresses = s.Get("addresses", o.Addresses, Choice<AddressConvention>(),
                "How the file numbers Modbus addresses: from 0, from 1, or as 40001 and so on."),
            AddressShift = s.Get("addressShift", o.AddressShift, Whole,
                "A number that is added to every Modbus address before it is sent."),
            WordOrder = s.Get("wordOrder", o.WordOrder, Choice<WordOrder>(),
                "The word and byte order of values that take several registers."),
            InputTables = s.Get(
                "inputTables", o.InputTables, YesOrNo,
                "Reads a read-only row that names no Modbus table as an input register or discrete input."),
            InvalidValues = s.List("invalidValues", [], Text, "Register values that the meter uses for \"no reading\", such as `0x8000`.")
                is { Count: > 0 } markers ? string.Join(' ', markers) : null,
            ReadOnly = s.Get("readOnly", o.ReadOnly, YesOrNo,
                "Serves writable registers as inputs, so that nothing is written to the meter."),
            Strict = s.Get("strict", o.Strict, YesOrNo, "Makes it an error, and not a warning, when the list could be read in two ways."),
            TextInCharacters = s.Get("textInCharacters", o.TextInCharacters, YesOrNo,
                "True if `string[6]` means 6 characters, and false if it means 6 registers."),
            CodePage = s.Get("codePage", o.CodePage, Whole, "The code page of a file that is not Unicode; 1252 if not given."),
            DecimalComma = s.Get("decimalComma", o.DecimalComma, YesOrNo,
                "True if the comma in 1,000 is a decimal mark. It is needed only if no other number in the file settles this."),
            MaxBytes = s.Get("maxBytes", o.MaxBytes, Whole, "The maximum file size. For a workbook, this is its unpacked size."),
            MaxRows = s.Get("maxRows", o.MaxRows, Whole, "The maximum number of rows."),
        };
        var sheet = s.Find("sheet", Text, "The sheet to read from a workbook.");
        var options = ReadFileKeys(s, shared);
        var forPoints = shared with { Spell = SpellForPoints };
        var points = s.Section(
            "points", forPoints, ReadFileKeys,
            "Settings for the point list, when there is a register map too. The keys directly under `list` then apply to the map.");
        return new(options, sheet, points) { HasPointOptions = !ReferenceEquals(points, forPoints) };
    }

    public PointList Load(string path, ListUse use) => PointListFile.Load(
        path, (use == ListUse.PointsBesideMap ? PointOptions : Options) with { HasModbusLine = use == ListUse.Map }, Sheet);

    private static PointListOptions ReadFileKeys(Settings s, PointListOptions o) => o with
    {
        Sheets = s.List("sheets", o.Sheets, Text, "Several sheets of a workbook, to read as one list."),
        Headings = s.List("headings", o.Headings, Text, "Column headings, for a file that has no heading row."),
        Columns = Texts(s, "columns", "The meaning of a column, such as `divisor`, `data-type` or `ignore`. KEY is its heading or number."),
        Defaults = Texts(s, "defaults", "The value of blank cells in a column. KEY is the column's meaning, such as `data-type`."),
        FillDown = Gathered(s, "fillDown",
            "Columns in which a blank cell repeats the cell above. A higher-priority source adds to this list and does not replace it."),
        Rows = s.List("rows", o.Rows, Text, "The rows to read, each as a number (`12`), a range (`12-40`), a name, or `COLUMN~TEXT`."),
        Skip = Gathered(s, "skip",
            "The rows to leave out, written as for `rows`. A higher-priority source adds to this list and does not replace it."),
        Cells = Texts(s, "cells", "Replaces the text of some cells. KEY is `COLUMN@ROWS`."),
        Quantities = Texts(s, "quantities",
            "The standard quantity that a row holds, such as `voltage.l1`. KEY is the row's name or number."),
    };

    // The remedies of several refusals are pasted one after another, and none may undo the one before.
    private static List<string> Gathered(Settings s, string key, string help)
    {
        s.List(key, [], Text, help);
        return [.. s.LayersOf(key).SelectMany(Layers.Items).OfType<Scalar>().Select(item => item.Text).OfType<string>()];
    }

    // These keys are the file's words, so rows 1-2 and row 12 are two keys, although the names of settings ignore hyphens.
    private static Dictionary<string, string> Texts(Settings s, string key, string help)
    {
        s.Dictionary(key, null, Text, Text, help);
        Dictionary<string, string> texts = [];
        foreach (var (name, value) in s.LayersOf(key).OfType<Mapping>().SelectMany(layer => layer.Entries))
        {
            texts.Remove(name);
            if (value is Scalar { Text: { } text })
            {
                texts[name] = text;
            }
        }

        return texts;
    }

    private static string SpellForPoints(string name, string value) =>
        Spell(FileKeys.Contains(name.Split('.')[0], StringComparer.OrdinalIgnoreCase) ? $"points.{Lower(name)}" : name, value);

    // The reader's remedies name a property and a member; the user needs a key and a word, in a form that a shell leaves alone.
    private static string Spell(string name, string value)
    {
        var isMember = name is nameof(PointListOptions.Addresses) or nameof(PointListOptions.WordOrder);
        var setting = $"list.{Lower(name)}={(isMember ? Hyphenate(value) : value)}";
        return setting.All(c => char.IsLetterOrDigit(c) || Unquoted.Contains(c, StringComparison.Ordinal))
            ? $"--set {setting}"
            : $"--set '{setting.Replace("'", "", StringComparison.Ordinal)}'";
    }

    private static string Lower(string name) => char.ToLowerInvariant(name[0]) + name[1..];
}
