using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Dnp3Outstation.Meters.PointLists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed partial class SavedFormTests
{
    private static readonly string[] Samples = ["feeder.csv", "meter-registers.csv", "pump-station.csv"];

    private static readonly Dictionary<string, Func<string, byte[]>> Forms = new()
    {
        ["UTF-8 with a mark"] = text => Utf8('\uFEFF' + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text.Replace(',', '\t')),
        ["UTF-16 big-endian"] = text => Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["UTF-16 big-endian without a mark"] = Encoding.BigEndianUnicode.GetBytes,
        ["code page 1252"] = Encoding.Latin1.GetBytes,
        ["Windows line ends"] = text => Utf8(text.ReplaceLineEndings("\r\n") + '\x1A'),
        ["Macintosh line ends"] = text => Utf8(text.ReplaceLineEndings("\r").TrimEnd()),
        ["semicolons and decimal commas"] = text => Utf8(DecimalPoint().Replace(text.Replace(',', ';'), ",")),
        ["quoted decimal commas"] = text => Utf8(EachCell(text, cell => $"\"{DecimalPoint().Replace(cell, ",")}\"")),
        ["a separator hint"] = text => Utf8("sep=;\n" + text.Replace(',', ';')),
        ["bars"] = text => Utf8(text.Replace(',', '|')),
        ["padding"] = text => Utf8(EachCell(text, cell => $" {cell}\u00A0 ")),
        ["a title, comments and blank rows"] = text =>
            Utf8("Site 7; points, as built\n\n# name,type\n" + text.Replace("\n", "\n,,\n\n// x\n")),
        ["an extra column"] = text => Utf8("remark," + text.TrimEnd().Replace("\n", "\n2\" pipe,")),
        ["trailing separators"] = text => Utf8(text.Replace("\n", ",,\n")),
        ["short rows"] = text => Utf8(string.Join('\n', text.Split('\n').Select(row => row.TrimEnd(',')))),
        ["repeated headings"] = text => Utf8(text + text.Split('\n')[0]),
        ["headings in capitals"] = text => Utf8(text.Split('\n')[0].ToUpperInvariant().Replace(' ', '_') + text[text.IndexOf('\n')..]),
    };

    public static MatrixTheoryData<string, string> Cases => new(Samples, Forms.Keys);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_sample_gives_the_same_points_however_it_was_saved(string sample, string form)
    {
        var clean = PointList.Load(Lists.SamplePath(sample));

        var saved = PointList.Parse(Forms[form](File.ReadAllText(Lists.SamplePath(sample))), sample);

        clean.Notes.Should().BeEmpty();
        saved.Points.Select(point => point with { Row = 0 }).Should().Equal(clean.Points.Select(point => point with { Row = 0 }));
    }

    [Fact]
    public void A_code_page_is_noted_unless_it_is_given()
    {
        byte[] content = [.. "type,name\nanalog,"u8, 0xD2, 0xEE, 0xEA];

        PointList.Parse(content, "x").Notes.Should().ContainSingle().Which.Should().Contain("1252").And.Contain("CodePage");
        var cyrillic = PointList.Parse(content, "x", new() { CodePage = 1251 });

        cyrillic.Points[0].Name.Should().Be("Ток");
        cyrillic.Notes.Should().BeEmpty();
    }

    [Fact]
    public void A_damaged_sample_gives_a_list_or_a_list_of_faults()
    {
        var edits = Gen.Select(Gen.Int[0, 10_000], Gen.Char["\",;\n#.-~/0919xb% \u00A0"]).Array[1, 12];
        Gen.Select(Gen.Int[0, Samples.Length - 1], edits).Sample(
            (sample, changes) =>
            {
                var text = File.ReadAllText(Lists.SamplePath(Samples[sample])).ToCharArray();
                Array.ForEach(changes, change => text[change.Item1 % text.Length] = change.Item2);
                var error = Record.Exception(() => Lists.Read(new string(text)));
                return error is null or PointListException;
            },
            iter: 1000,
            threads: 1);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static string EachCell(string text, Func<string, string> change) =>
        string.Join('\n', text.TrimEnd().Split('\n').Select(row => string.Join(',', row.Split(',').Select(change))));

    [GeneratedRegex(@"(?<=\d)\.(?=\d)")]
    private static partial Regex DecimalPoint();
}
