namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Words the setting that a file without known headings seems to need. The guess is only ever offered, never used.</summary>
internal static class HeadingGuess
{
    private const int RowsSampled = 200;
    private const int MostColumns = 64;

    public static string Advice(List<Line> lines, Report report)
    {
        var width = Math.Min(lines.Max(line => line.Cells.Length), MostColumns);
        var hasHeadings = lines.Count > 1 && width > 1 && !lines[0].Cells.Any(cell => cell is [>= '0' and <= '9', ..]);
        var rows = lines.Skip(hasHeadings ? 1 : 0).Take(RowsSampled).ToList();
        var names = new string?[width];
        IEnumerable<int> Free() => Enumerable.Range(0, width).Where(place => names[place] is null);
        void Give(string name, int place)
        {
            if (place >= 0)
            {
                names[place] = name;
            }
        }

        int First(Func<string, bool> fits) => Free().FirstOrDefault(place => Mostly(rows, place, fits), -1);
        Give("address", Addresses(rows, Free()));
        Give("data-type", First(cell => DataType.Parse(cell) is not null));
        Give("table", First(cell => !Numbers.IsNumber(cell) && RegisterWords.Tables.Find(cell) is not null));
        Give("type", First(cell => PointWords.Types.Find(cell) is not null));
        Give("name", MostVaried(rows, Free().Where(place => Mostly(rows, place, cell => !Numbers.IsNumber(cell)))));
        if (hasHeadings && names.Any(name => name is "address" or "type") && names.Count(name => name is not null) > 1)
        {
            var settings = Enumerable.Range(0, width).Where(place => names[place] is not null && Cell.Key(lines[0][place]).Length > 0)
                .Select(place => report.Spell($"{nameof(report.Options.Columns)}.{Cell.Key(lines[0][place])}", names[place]!));
            return $"If row {lines[0].Number} has the headings, say what each column is, as in {string.Join(' ', settings)}";
        }

        var headings = string.Join(',', names.Select((name, place) => name ?? $"column{place + 1}"));
        return $"If the file has none, say what each column is, as in {report.Spell(nameof(report.Options.Headings), headings)}";
    }

    /// <summary>The column that looks most like addresses; -1 if none does.</summary>
    public static int Addresses(IReadOnlyList<Line> lines, IEnumerable<int> places)
    {
        var rows = lines.Take(RowsSampled).ToList();
        return MostVaried(rows, places.Where(place => Mostly(rows, place, cell => AddressReader.FirstNumber(cell, "") is not null)));
    }

    private static bool Mostly(List<Line> rows, int place, Func<string, bool> fits) =>
        2 * rows.Count(line => line[place].Length > 0 && fits(line[place])) > rows.Count;

    private static int MostVaried(List<Line> rows, IEnumerable<int> places) =>
        places.DefaultIfEmpty(-1).MaxBy(place => rows.Select(line => line[place]).Distinct().Count());
}
