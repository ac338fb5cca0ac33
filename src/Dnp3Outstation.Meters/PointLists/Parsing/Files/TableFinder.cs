namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds the headings among the rows of a file or a sheet, and the rows below them that are points.</summary>
/// <param name="separator">What separated the cells, if they came from text.</param>
/// <param name="report">Takes the faults.</param>
internal sealed class TableFinder(char? separator, Report report)
{
    public static readonly Column[] Fractional =
    [
        Column.Scale, Column.Divisor, Column.Offset, Column.Resolution, Column.Unit, Column.Deadband, Column.PercentDeadband,
        Column.OverThreshold, Column.UnderThreshold, Column.Hysteresis, Column.RollOver, Column.MaxRate, Column.Constant, Column.Zero,
    ];

    private static readonly Column[] Essential = [Column.Type, Column.Group, Column.Address, Column.Quantity];

    private static readonly string[] InputTableWords =
        ["inputregister", "discreteinput", "fc4", "fc04", "function4", "function04", "functioncode4", "functioncode04"];

    private int _rowsRead;

    /// <param name="rows">Every row.</param>
    /// <param name="title">The name of the file or the sheet.</param>
    /// <param name="settings">What the options say of its columns.</param>
    public Layout Find(IEnumerable<IReadOnlyList<string>> rows, string title, ListSettings settings)
    {
        var all = Gather(rows);
        var headings = report.Options.Headings is { Count: > 0 } given ? new(0, [.. given.Select(Cell.Clean)]) : FindHeadings(all);
        var isOfInputs = NamesInputTable(title) && !Cell.Key(title).Contains("holding", StringComparison.Ordinal);
        return new(headings, all.FindAll(line => !IsLeftOut(line, headings)), settings, report)
        {
            InputCaption = all.Find(line => line.Only is { } text && NamesInputTable(text)),
            InputTitle = isOfInputs ? title : null,
        };
    }

    /// <summary>Whether a row below the headings can be read as a point. One that cannot is noted or refused.</summary>
    public bool IsPoint(Line line, Layout layout) => !IsCaption(line, layout) && FitsHeadings(line, layout);

    private static bool NamesInputTable(string text) =>
        Cell.Key(text) is var key && InputTableWords.Any(word => key.Contains(word, StringComparison.Ordinal));

    private List<Line> Gather(IEnumerable<IReadOnlyList<string>> rows)
    {
        var (lines, number, options) = (new List<Line>(), 0, report.Options);
        foreach (var cells in rows)
        {
            number++;
            string[] clean = [.. cells.Select(Cell.Clean)];
            if (Array.Exists(clean, cell => cell.Length > 0))
            {
                lines.Add(new(number, clean));
                _rowsRead++;
            }

            if (_rowsRead > options.MaxRows)
            {
                throw report.Fatal($"The list has more than {options.MaxRows} rows. "
                    + $"Raise the limit with {report.Spell(nameof(options.MaxRows), Math.Min(10 * options.MaxRows, 1_000_000))}");
            }
        }

        return lines;
    }

    private Line FindHeadings(List<Line> lines)
    {
        // Headings may themselves start with #, but a comment that lists the columns must not win over the real ones.
        var best = lines.Take(Headings.RowsSearched).MaxBy(line => Headings.Score(line.Cells, report.Options) is > 0 and var score
            ? score + (line[0].Length > 1 && Cell.IsComment(line[0]) ? 0 : 1000)
            : 0);
        if (best is null)
        {
            throw report.Fatal("The list is empty. Start it with a row such as 'type,index,name' or 'name,address,data type'.");
        }

        return Headings.Score(best.Cells, report.Options) > 0
            ? best
            : throw report.Fatal($"No row of headings was found, such as 'name,address,data type'. {HeadingGuess.Advice(lines, report)}");
    }

    private bool IsLeftOut(Line line, Line headings)
    {
        var filled = line.Cells.Where(cell => cell.Length > 0);
        var isComment = Cell.IsComment(filled.First());
        if (!isComment && line.Number > headings.Number)
        {
            return filled.SequenceEqual(headings.Cells.Where(cell => cell.Length > 0), StringComparer.OrdinalIgnoreCase);
        }

        // It may be a point that was meant to be served, such as one named "#1 feeder".
        if (line != headings && line.Only is null && (!isComment || line.Width == headings.Width))
        {
            report.Note(line.Number, "", isComment ? "This is left out as a comment." : "This is left out, because it is above the "
                + "headings.");
        }

        return true;
    }

    private bool IsCaption(Line line, Layout layout)
    {
        var mayBeName = layout.Default(Column.Type) is not null && !layout.Has(Column.Address) && layout.Name(line) == line.Only;
        if (line.Only is not { } text || (mayBeName && line.IsSet) || Layout.Fits(Column.Quantity, text) == true
            || (line[layout.Place(Column.Address)] == text && char.IsAsciiDigit(text[0])))
        {
            return false;
        }

        if (text.Split(',', ';', '|') is [[_, ..] first, _, ..] && Essential.Any(column => Layout.Fits(column, first) == true))
        {
            report.FailRow(line.Number, "", "The whole row is in one cell. Separate its cells as the headings are separated.");
        }
        else if (!layout.Has(Column.Index) && (mayBeName || (Layout.Fits(Column.Type, text) == true && text[^1] is not ('s' or 'S'))))
        {
            // Taking it for the wrong one would move the index of every point after it.
            report.FailRow(line.Number, "", $"{Cell.Quote(text)} by itself could be a caption or a point. "
                + "Start it with #, or fill in another of its cells.", mayBeName ? Column.Type : null);
        }
        else
        {
            report.Note(line.Number, "", "This is left out as a caption, because it has only one cell.");
        }

        return true;
    }

    private bool FitsHeadings(Line line, Layout layout)
    {
        // An unquoted 0,5 between commas moves the later cells along, which may push only a blank one off the end.
        bool IsSplitNumber(Column column) =>
            Numbers.IsNumber(line[layout.Place(column)]) && line[layout.Place(column) + 1] is [>= '0' and <= '9', ..];
        var width = layout.HeadingLine.Width;
        if (separator is null || line.Width <= width
            || (line.Cells.Skip(width).All(cell => cell.Length == 0 || Cell.IsComment(cell))
                && !(separator == ',' && Fractional.Any(IsSplitNumber))))
        {
            return true;
        }

        report.FailRow(line.Number, "", "The row has more cells than there are headings. "
            + $"Put quotes round a cell that contains {(separator == '\t' ? "a tab" : $"'{separator}'")}, or add the missing heading.");
        return false;
    }
}
