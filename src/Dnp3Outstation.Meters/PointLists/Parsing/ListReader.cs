namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads a list: first the headings of each sheet, then a point from each row, then what the rows leave in doubt.</summary>
internal static class ListReader
{
    /// <param name="sheets">The sheets to read; for a file of text, one with no name.</param>
    /// <param name="separator">What separated the cells, if they came from text.</param>
    /// <param name="report">Takes the faults.</param>
    public static PointList Read(IReadOnlyList<PointListSheet> sheets, char? separator, Report report)
    {
        var finder = new TableFinder(separator, report);
        var settings = new ListSettings(report);
        var tables = sheets.Select(sheet => ReadHeadings(sheet, sheets.Count > 1, finder, settings, report)).ToList();
        report.Sheet = "";
        settings.RefuseIdle();
        if (tables.Exists(table => table.HasFaults))
        {
            // Rows read under wrong headings would only add misleading faults.
            report.Columns.AddRange(tables.SelectMany(table => ColumnAccount.Of(table.Layout, [], table.Sheet)));
            report.ThrowIfFailed();
        }

        var roster = new Roster(tables.SelectMany(table => table.Layout.Lines.Where(line => line.IsPicked && line.Only is null)
            .Select(table.Layout.Name)));
        List<ListedPoint> points = [];
        foreach (var (sheet, layout, _) in tables)
        {
            report.Sheet = sheet;
            var numbers = Numbers.For(TableFinder.Fractional.SelectMany(layout.Cells), report.Options.DecimalComma,
                pointIsDecimal: separator is null or ',');
            var rows = ReadRows(new Table(layout, numbers, report), finder, roster);
            UnusedCells.Judge(layout, rows, report);
            RowDoubts.Find(layout, rows);
            report.Columns.AddRange(ColumnAccount.Of(layout, rows, sheet));
            points.AddRange(rows.Select(each => each.Point));
        }

        report.Sheet = "";
        report.ThrowIfFailed();
        return points.Count > 0 ? report.Finish(points) : throw report.Fatal("There are no points below the headings. Add a row for each.");
    }

    private static (string Sheet, Layout Layout, bool HasFaults) ReadHeadings(
        PointListSheet sheet, bool isOneOfSeveral, TableFinder finder, ListSettings settings, Report report)
    {
        report.Sheet = isOneOfSeveral ? sheet.Name : "";
        var layout = finder.Find(
            DescribedRows.Translate(sheet.Rows, report), sheet.Name.Length > 0 ? sheet.Name : Path.GetFileName(report.Name), settings);
        settings.Apply(layout);
        SheetChoice.Apply(sheet.Name, isOneOfSeveral, layout, report);
        var earlierProblems = report.ProblemCount;
        new HeadingChecks(layout, report).Run();
        return (report.Sheet, layout, layout.HasRivals || report.ProblemCount > earlierProblems);
    }

    private static List<(Row Row, ListedPoint Point)> ReadRows(Table table, TableFinder finder, Roster roster)
    {
        var reader = new PointReader(table.Layout, roster);
        List<(Row, ListedPoint)> rows = [];
        foreach (var line in table.Layout.Lines)
        {
            var row = new Row(line, table);
            if (!line.IsPicked)
            {
                reader.Pass(row);
            }
            else if (finder.IsPoint(line, table.Layout) && reader.Read(row) is { } point)
            {
                rows.Add((row, point));
            }
        }

        return rows;
    }
}
