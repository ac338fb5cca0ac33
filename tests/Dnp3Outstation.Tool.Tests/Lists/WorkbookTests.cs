using System.IO.Compression;
using Dnp3Outstation.Gateway.Lists;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Lists;

/// <summary>The workbooks are written by hand, as ECMA-376 lays them out.</summary>
public sealed class WorkbookTests : IDisposable
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly string Headings = Row(1, Text("type"), Text("name"), Text("deadband"));
    private static readonly string OnePoint = Headings + Row(2, Text("analog"), Text("a"));

    private readonly Scratch _scratch = new();

    [Fact]
    public void Cells_are_read_as_a_person_sees_them()
    {
        var rows = Headings
            + Row(2, Text("analog"), Text("a"), "<c><v>1.234</v></c>")
            + Row(3, "<c/>", Text("b"), Text("0,5"))
            + Row(4, "<c/>", Text("c"), """<c s="1"><v>0.07</v></c>""")
            + Row(6, Text("counter"), Text("d"), "<c><f>1/4</f><v>0.25</v></c>");

        var points = Load(Save([("Points", rows)], """<mergeCells><mergeCell ref="A2:A4"/></mergeCells>""")).Points;

        points.Select(point => (point.Row, point.Type, point.Deadband, point.PercentDeadband)).Should().Equal(
            (2, ListedType.Analog, 1.234, null), (3, ListedType.Analog, 0.5, null), (4, ListedType.Analog, null, 7),
            (6, ListedType.Counter, 0.25, null));
    }

    [Theory]
    [InlineData("""<c s="2"><v>45301</v></c>""", "sheet 'Points', row 3, column 'deadband': 'date 2024-01-10' is not a number")]
    [InlineData("""<c t="e"><v>#DIV/0!</v></c>""", "row 3, column 'deadband'")]
    [InlineData("""<c r="C3"><f>1/4</f><v></v></c>""", "cell C3 of sheet1 has never been calculated")]
    public void A_cell_that_is_no_number_is_not_taken_for_one_or_for_blank(string cell, string words) =>
        Refused(Save([("Points", Headings + Row(3, Text("analog"), Text("a"), cell))])).Should().Contain(words);

    [Fact]
    public void The_only_sheet_with_headings_is_found() =>
        Load(Save([("Cover", Row(1, Text("Feeder 7"))), ("Empty", ""), ("Points", OnePoint)])).Name.Should().EndWith("sheet 'Points'");

    [Fact]
    public void One_of_several_lists_must_be_named()
    {
        var path = Save([("North", OnePoint), ("South", OnePoint + Row(3, Text("analog"), Text("b")))]);

        Refused(path).Should().Contain("'North', 'South' each hold a list");
        Load(path, "south").Count.Should().Be(2);
        Assert.Throws<PointListException>(() => Load(path, "East")).Message.Should().Contain("Name one of 'North', 'South'");
    }

    [Fact]
    public void The_limit_on_size_counts_the_workbook_as_unpacked()
    {
        var path = Save([("Points", OnePoint + new string(' ', 200_000))]);

        new FileInfo(path).Length.Should().BeLessThan(10_000);
        Assert.Throws<PointListException>(() => PointListFile.Load(path, new() { MaxBytes = 100_000 })).Message
            .Should().Contain("Unpacked");
    }

    [Fact]
    public void A_cell_in_the_far_corner_is_refused_without_reading_up_to_it() =>
        Refused(Save([("Points", OnePoint + Row(1_048_576, """<c r="XFD1048576"><v>1</v></c>"""))])).Should().Contain("beyond the list");

    [Fact]
    public void A_damaged_workbook_is_named_as_such()
    {
        var cut = _scratch.Write("cut.xlsx", File.ReadAllBytes(Save([("Points", OnePoint)]))[..300]);

        Refused(cut).Should().Contain("not a valid .xlsx workbook");
        Refused(Save([("Points", "<row>")])).Should().Contain("not a valid .xlsx workbook");
    }

    [Fact]
    public void Text_is_read_as_text_whatever_the_file_is_named() =>
        Load(_scratch.Write("list.xlsx", "type,name\nai,a")).Count.Should().Be(1);

    public void Dispose() => _scratch.Dispose();

    private static string Text(string text) => $"""<c t="inlineStr"><is><t>{text}</t></is></c>""";

    private static string Row(int number, params string[] cells) => $"""<row r="{number}">{string.Concat(cells)}</row>""";

    private static PointList Load(string path, string? sheet = null) => PointListFile.Load(path, new(), sheet);

    private static string Refused(string path) => Assert.Throws<PointListException>(() => Load(path)).Message;

    private string Save((string Name, string Rows)[] sheets, string merges = "")
    {
        var path = _scratch.PathOf(Guid.NewGuid() + ".xlsx");
        using var archive = ZipFile.Open(path, ZipArchiveMode.Create);
        void Add(string name, string xml)
        {
            using var part = new StreamWriter(archive.CreateEntry(name).Open());
            part.Write(xml);
        }

        void Relate(string name, params (string Type, string Target)[] links) => Add(
            name,
            """<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">"""
            + string.Concat(links.Select((link, n) =>
                $"""<Relationship Id="r{n}" Type="{Relationships}/{link.Type}" Target="{link.Target}"/>"""))
            + "</Relationships>");

        Relate("_rels/.rels", ("officeDocument", "xl/workbook.xml"));
        Relate("xl/_rels/workbook.xml.rels",
            [.. sheets.Select((_, n) => ("worksheet", $"worksheets/sheet{n + 1}.xml")), ("styles", "styles.xml")]);
        var names = string.Concat(sheets.Select((sheet, n) => $"""<sheet name="{sheet.Name}" sheetId="{n + 1}" r:id="r{n}"/>"""));
        Add("xl/workbook.xml", $"""<workbook xmlns="{Main}" xmlns:r="{Relationships}"><sheets>{names}</sheets></workbook>""");

        // Style 1 is a percentage, and style 2 a date.
        const string Formats = """<xf numFmtId="0"/><xf numFmtId="9" applyNumberFormat="1"/><xf numFmtId="14" applyNumberFormat="1"/>""";
        Add("xl/styles.xml", $"""<styleSheet xmlns="{Main}"><cellXfs>{Formats}</cellXfs></styleSheet>""");
        foreach (var (n, (_, rows)) in sheets.Index())
        {
            Add($"xl/worksheets/sheet{n + 1}.xml", $"""<worksheet xmlns="{Main}"><sheetData>{rows}</sheetData>{merges}</worksheet>""");
        }

        return path;
    }
}
