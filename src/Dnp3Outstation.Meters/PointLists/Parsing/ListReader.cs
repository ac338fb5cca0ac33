namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds the table among a file's rows, and reads a point from each of its rows.</summary>
internal static class ListReader
{
    private static readonly Column[] Fractional =
    [
        Column.Scale, Column.Divisor, Column.Offset, Column.Resolution, Column.Unit, Column.Deadband, Column.PercentDeadband,
        Column.OverThreshold, Column.UnderThreshold, Column.Hysteresis, Column.RollOver, Column.MaxRate,
    ];

    private static readonly Column[] Essential = [Column.Type, Column.Group, Column.Address, Column.Quantity];

    private static readonly string[] InputTableWords =
        ["inputregister", "discreteinput", "fc4", "fc04", "function4", "function04", "functioncode4", "functioncode04"];

    /// <param name="rows">Every row of the file.</param>
    /// <param name="separator">What separated the cells, if they came from text.</param>
    /// <param name="report">Takes the faults.</param>
    public static PointList Read(IEnumerable<IReadOnlyList<string>> rows, char? separator, Report report)
    {
        var all = Gather(rows, report);
        var headings = FindHeadings(all, report);
        var lines = all.Where(line => !IsLeftOut(line, headings, report)).ToList();
        var earlierProblems = report.ProblemCount;
        var layout = new Layout(headings, lines, report) { InputCaption = all.Find(NamesInputTable) };
        if (report.ProblemCount > earlierProblems)
        {
            // Rows read under wrong headings would only add misleading faults.
            report.ThrowIfFailed();
        }

        var numbers = Numbers.For(Fractional.SelectMany(layout.Cells), report.Options.DecimalComma,
            pointIsDecimal: separator is null or ',');
        var reader = new PointReader(layout);
        List<ListedPoint> points = [];
        foreach (var line in lines.Where(line => !IsCaption(line, layout, report)))
        {
            if (FitsHeadings(line, headings, layout, separator, report)
                && reader.Read(new Row(line, layout, numbers, report)) is { } point)
            {
                points.Add(point);
            }
        }

        report.ThrowIfFailed();
        return points.Count > 0 ? report.Finish(points) : throw report.Fatal("There are no points below the headings. Add a row for each.");
    }

    private static List<Line> Gather(IEnumerable<IReadOnlyList<string>> rows, Report report)
    {
        var (lines, number, options) = (new List<Line>(), 0, report.Options);
        foreach (var cells in rows)
        {
            number++;
            string[] clean = [.. cells.Select(Cell.Clean)];
            if (Array.Exists(clean, cell => cell.Length > 0))
            {
                lines.Add(new(number, clean));
            }

            if (lines.Count > options.MaxRows)
            {
                throw report.Fatal($"The list has more than {options.MaxRows} rows. "
                    + $"Raise the limit with {options.Spell(nameof(options.MaxRows), "N")}.");
            }
        }

        return lines;
    }

    private static Line FindHeadings(List<Line> lines, Report report)
    {
        // Headings may themselves start with #, but a comment that lists the columns must not win over the real ones.
        var best = lines.Take(Headings.RowsSearched).MaxBy(line => Headings.Score(line.Cells) is > 0 and var score
            ? score + (line[0].Length > 1 && Cell.IsComment(line[0]) ? 0 : 1000)
            : 0);
        return best is not null && Headings.Score(best.Cells) > 0 ? best
            : throw report.Fatal($"{(best is null ? "The list is empty" : "No row of headings was found")}. "
                + "Start it with a row such as 'type,index,name' or 'name,address,data type'.");
    }

    private static bool IsLeftOut(Line line, Line headings, Report report)
    {
        var filled = line.Cells.Where(cell => cell.Length > 0);
        var isComment = Cell.IsComment(filled.First());
        if (!isComment && line.Number > headings.Number)
        {
            return filled.SequenceEqual(headings.Cells.Where(cell => cell.Length > 0), StringComparer.OrdinalIgnoreCase);
        }

        // It may be a point that was meant to be served, such as one named "#1 feeder".
        if (line != headings && filled.Count() > 1 && (!isComment || line.Cells.Length == headings.Cells.Length))
        {
            report.Note(line.Number, "", isComment ? "This is left out as a comment." : "This is left out, being above the headings.");
        }

        return true;
    }

    private static bool NamesInputTable(Line line) => line.Cells.Where(cell => cell.Length > 0).ToList() is [var text]
        && Cell.Key(text) is var key && InputTableWords.Any(word => key.Contains(word, StringComparison.Ordinal));

    private static bool IsCaption(Line line, Layout layout, Report report)
    {
        if (line.Cells.Count(cell => cell.Length > 0) > 1)
        {
            return false;
        }

        var text = line.Cells.First(cell => cell.Length > 0);
        if (Layout.Fits(Column.Quantity, text) == true || (line[layout.Place(Column.Address)] == text && char.IsAsciiDigit(text[0])))
        {
            return false;
        }

        if (text.Split(',', ';', '|') is [[_, ..] first, _, ..] && Essential.Any(column => Layout.Fits(column, first) == true))
        {
            report.Fail(line.Number, "", "The whole row is in one cell. Separate its cells as the headings are separated.");
        }
        else if (!layout.Has(Column.Index) && Layout.Fits(Column.Type, text) == true && text[^1] is not ('s' or 'S'))
        {
            // Taking it for the wrong one would move the index of every point after it.
            report.Fail(line.Number, "", $"{Cell.Quote(text)} by itself could be a caption or a point. "
                + "Start it with #, or give it a name.");
        }
        else
        {
            report.Note(line.Number, "", "This is left out as a caption, having only one cell.");
        }

        return true;
    }

    private static bool FitsHeadings(Line line, Line headings, Layout layout, char? separator, Report report)
    {
        // An unquoted 0,5 between commas moves the later cells along, which may push only a blank one off the end.
        bool IsSplitNumber(Column column) =>
            Numbers.IsNumber(line[layout.Place(column)]) && line[layout.Place(column) + 1] is [>= '0' and <= '9', ..];
        if (separator is null || line.Cells.Length <= headings.Cells.Length
            || (line.Cells.Skip(headings.Cells.Length).All(cell => cell.Length == 0 || Cell.IsComment(cell))
                && !(separator == ',' && Fractional.Any(IsSplitNumber))))
        {
            return true;
        }

        report.Fail(line.Number, "", "The row has more cells than there are headings. "
            + $"Put quotes round a cell that contains {(separator == '\t' ? "a tab" : $"'{separator}'")}, or add the missing heading.");
        return false;
    }
}
