namespace Dnp3Outstation.Tool.Output;

/// <summary>A line of a table, and the row that it shows. Headings and captions have no row.</summary>
internal readonly record struct TableLine(string Text, int? Row = null);

/// <summary>
/// Lays a table out in a given width, and leaves nothing out. Each step is taken only if the table is still too wide: a section for
/// each value of the first column, details that all rows share in a caption, the last details under their rows, and wrapped cells.
/// </summary>
internal sealed class FittedTable(TextTable table, int width)
{
    private const string Gap = "  ";
    private const string Indent = "    ";
    private const int NarrowestColumn = 8;

    private readonly string[][] _rows = [.. table.Rows.Select(row => Array.ConvertAll(row, PlainText.Escape))];

    public IEnumerable<TableLine> Lines()
    {
        List<int> rows = [.. Enumerable.Range(0, _rows.Length)];
        var columns = Filled(rows);
        return Fits(rows, columns) ? Aligned(rows, columns, [])
            : !table.HasSections ? Section(rows)
            : rows.GroupBy(row => _rows[row][0]).SelectMany(part => Section([.. part]).Prepend(new(""))).Skip(1);
    }

    /// <summary>Breaks text at spaces, or else anywhere.</summary>
    public static IEnumerable<string> Wrap(string text, int room)
    {
        while (text.Length > room)
        {
            var space = text.LastIndexOf(' ', room);
            var end = space > 0 ? space : room > 1 && char.IsLowSurrogate(text[room]) ? room - 1 : room;
            yield return text[..end].TrimEnd();
            text = text[end..].TrimStart();
        }

        yield return text;
    }

    private IEnumerable<TableLine> Section(List<int> rows)
    {
        var columns = Filled(rows);
        var shared = columns.FindAll(column =>
            IsDetail(column) && rows.Count > 1 && !rows.DistinctBy(row => _rows[row][column]).Skip(1).Any());
        columns.RemoveAll(shared.Contains);
        List<int> below = [];
        while (!Fits(rows, columns) && IsDetail(columns[^1]))
        {
            below.Insert(0, columns[^1]);
            columns.RemoveAt(columns.Count - 1);
        }

        var caption = shared.Count == 0 ? [] : Wrap($"For each: {Pairs(rows[0], shared)}", width);
        return caption.Select(line => new TableLine(line)).Concat(Aligned(rows, columns, below));
    }

    private IEnumerable<TableLine> Aligned(List<int> rows, List<int> columns, List<int> below)
    {
        var widths = Widths(rows, columns);
        while (Total(widths) > width && widths.Max() > NarrowestColumn)
        {
            widths[widths.IndexOf(widths.Max())]--;
        }

        return Cells(table.Headings).Select(line => new TableLine(line))
            .Concat(rows.SelectMany(row => Cells(_rows[row]).Concat(Details(row)).Select(line => new TableLine(line, row))));

        IEnumerable<string> Details(int row) =>
            Wrap(Pairs(row, below), width - Indent.Length).Where(line => line.Length > 0).Select(line => Indent + line);

        IEnumerable<string> Cells(string[] row)
        {
            var cells = columns.Select((column, n) => Wrap(row[column], widths[n]).ToList()).ToList();
            return Enumerable.Range(0, cells.Max(cell => cell.Count))
                .Select(line =>
                    string.Join(Gap, cells.Select((cell, n) => (cell.ElementAtOrDefault(line) ?? "").PadRight(widths[n]))).TrimEnd());
        }
    }

    private static int Total(List<int> widths) => widths.Sum() + (Gap.Length * (widths.Count - 1));

    private bool IsDetail(int column) => column >= table.FirstDetail;

    private bool Fits(List<int> rows, List<int> columns) => Total(Widths(rows, columns)) <= width;

    private List<int> Filled(List<int> rows) =>
        [.. Enumerable.Range(0, table.Headings.Length)
            .Where(column => rows.Count == 0 || rows.Exists(row => _rows[row][column].Length > 0))];

    private List<int> Widths(List<int> rows, List<int> columns) =>
        columns.ConvertAll(column => rows.Select(row => _rows[row][column].Length).Append(table.Headings[column].Length).Max());

    private string Pairs(int row, List<int> columns) => string.Join(
        "; ", columns.Where(column => _rows[row][column].Length > 0).Select(column => $"{table.Headings[column]} {_rows[row][column]}"));
}
