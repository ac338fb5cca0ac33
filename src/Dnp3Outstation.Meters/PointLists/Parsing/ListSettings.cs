using System.Globalization;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Applies the options that take the place of an edit to the file, and refuses those that find nothing to apply to.</summary>
internal sealed class ListSettings(Report report)
{
    private readonly PointListOptions _options = report.Options;

    // With several sheets, an option need only apply to one.
    private readonly Dictionary<(string Option, string Entry), bool> _applied = [];

    /// <summary>What the options say that each column is, by its place.</summary>
    public Dictionary<int, string> MeaningsOf(Line headings, int width)
    {
        Dictionary<int, string> meanings = [];
        for (var place = 0; place < _options.Headings.Count; place++)
        {
            if (ColumnNames.Find(headings[place]) is not null || ColumnNames.IsIgnore(headings[place]))
            {
                meanings[place] = ColumnNames.Spelled(headings[place]);
            }
        }

        foreach (var (key, meaning) in _options.Columns)
        {
            var place = PlaceOf(key, headings, width);
            if (Record($"{nameof(_options.Columns)}.{key}", "", place >= 0))
            {
                meanings[place] = ColumnNames.Spelled(meaning);
            }
        }

        return meanings;
    }

    public Dictionary<Column, string> Defaults() => _options.Defaults
        .GroupBy(entry => ColumnNames.Find(entry.Key)!.Value)
        .ToDictionary(column => column.Key, column => Cell.Clean(column.Last().Value));

    /// <summary>Fills blanks downwards, then replaces cells, then picks rows.</summary>
    public void Apply(Layout layout)
    {
        foreach (var key in _options.FillDown)
        {
            FillDown(layout, key);
        }

        // Every row is found by what the file says, so that the order of the settings does not matter.
        var selector = new RowSelector(layout, report.Sheet);
        var picked = _options.Rows.SelectMany(rows => Select(selector, nameof(_options.Rows), rows)).ToHashSet();
        var skipped = _options.Skip.SelectMany(rows => Select(selector, nameof(_options.Skip), rows)).ToHashSet();
        var edits = _options.Cells.Select(entry => CellEdit(layout, selector, entry.Key, entry.Value))
            .Concat(_options.Quantities.Select(entry => QuantityEdit(selector, entry.Key, entry.Value)))
            .OrderByDescending(edit => edit.Lines.Count)
            .ToList();
        foreach (var edit in edits.Where(edit => edit.Lines.Count > 0))
        {
            layout.Supply(edit.Column);
            edit.Lines.ForEach(line => line.Set(edit.Column, Cell.Clean(edit.Text)));
        }

        foreach (var line in layout.Lines)
        {
            line.IsPicked = (_options.Rows.Count == 0 || picked.Contains(line)) && !skipped.Contains(line);
        }
    }

    public void RefuseIdle()
    {
        foreach (var (option, entry) in _applied.Where(setting => !setting.Value).Select(setting => setting.Key))
        {
            var subject = entry.Length > 0 ? $"{Cell.Quote(entry)} in {report.Spell(option, "...")}" : report.Spell(option, "...");
            report.Fail(0, "", $"{subject} matches no row or column of the list. Correct it, or remove the setting with "
                + report.Spell(option, "null"));
        }
    }

    /// <summary>The column with that heading or that number; -1 unless there is just one.</summary>
    public static int PlaceOf(string key, Line headings, int width)
    {
        if (int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            return number <= width ? number - 1 : -1;
        }

        var places = Enumerable.Range(0, headings.Cells.Length).Where(place => Cell.Key(headings[place]) == Cell.Key(key)).ToList();
        return (places.Count > 1 ? places.FindAll(place => headings[place] == Cell.Clean(key)) : places) is [var only] ? only : -1;
    }

    /// <summary>The same, or else the column with that meaning.</summary>
    public static int PlaceOf(string key, Layout layout) => PlaceOf(key, layout.HeadingLine, layout.Width) is >= 0 and var place ? place
        : ColumnNames.Find(key) is { } column ? layout.Place(column)
        : -1;

    private bool Record(string option, string entry, bool applies)
    {
        _applied[(option, entry)] = applies || _applied.GetValueOrDefault((option, entry));
        return applies;
    }

    private List<Line> Select(RowSelector selector, string option, string rows)
    {
        var lines = selector.Find(rows);
        Record(option, rows, lines.Count > 0);
        return lines;
    }

    private Edit CellEdit(Layout layout, RowSelector selector, string key, string text)
    {
        var parts = key.Split('@', 2);
        var column = ColumnNames.Find(parts[0]) ?? (PlaceOf(parts[0], layout) is >= 0 and var place ? layout.ColumnAt(place) : null);
        var lines = column is null ? [] : selector.Find(parts[1]);
        Record($"{nameof(_options.Cells)}.{key}", "", lines.Count > 0);
        return new(column.GetValueOrDefault(), lines, text);
    }

    private Edit QuantityEdit(RowSelector selector, string rows, string quantity)
    {
        var lines = selector.Find(rows);
        Record($"{nameof(_options.Quantities)}.{rows}", "", lines.Count > 0);
        return new(Column.Quantity, lines, quantity);
    }

    private void FillDown(Layout layout, string key)
    {
        var place = PlaceOf(key, layout);
        if (!Record(nameof(_options.FillDown), key, place >= 0))
        {
            return;
        }

        var above = "";
        foreach (var line in layout.Lines)
        {
            if (line[place].Length > 0)
            {
                above = line[place];
            }
            else if (line.Only is null || line.Only == line[layout.Place(Column.Address)])
            {
                line.Fill(place, above);
            }
        }
    }

    private sealed record Edit(Column Column, List<Line> Lines, string Text);
}
