using Dnp3Outstation.Gateway.Lists;
using Dnp3Outstation.Meters.PointLists;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>list</c> section: facts that a point list or a register map may leave open.</summary>
internal sealed record ListSection(PointListOptions Options, string? Sheet)
{
    public static ListSection Default { get; } = new(new() { Spell = Spell }, null);

    public static ListSection Read(Settings s, ListSection current)
    {
        var o = current.Options;
        return new(
            o with
            {
                Addresses = s.Get("addresses", o.Addresses, Choice<AddressConvention>(), "How Modbus addresses are counted."),
                WordOrder = s.Get("wordOrder", o.WordOrder, Choice<WordOrder>(), "The order of a value that takes several registers."),
                InputTables = s.Get(
                    "inputTables", o.InputTables, YesOrNo, "Whether read-only rows that name no table are inputs, not holding registers."),
                CodePage = s.Get("codePage", o.CodePage, Whole, "The code page of a file that is not Unicode; 1252 if not given."),
                DecimalComma = s.Get("decimalComma", o.DecimalComma, YesOrNo, "Whether 1,000 is one, where no other number shows it."),
                MaxBytes = s.Get("maxBytes", o.MaxBytes, Whole, "The largest file that is read; for a workbook, once unpacked."),
                MaxRows = s.Get("maxRows", o.MaxRows, Whole, "The most rows that are read."),
            },
            s.Find("sheet", Text, "The sheet of a workbook."));
    }

    public PointList Load(string path) => PointListFile.Load(path, Options, Sheet);

    // The reader's remedies name a property and a member; the user needs a key and a word.
    private static string Spell(string name, string value) =>
        $"--set list.{char.ToLowerInvariant(name[0])}{name[1..]}={(value.Any(char.IsLower) ? Hyphenate(value) : value)}";
}
