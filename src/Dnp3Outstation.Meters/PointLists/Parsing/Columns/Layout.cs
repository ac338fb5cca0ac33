using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Which of a file's columns is which: as the options say, and otherwise by their headings.</summary>
internal sealed class Layout
{
    private const int RowsSampled = 200;
    private const int MostNames = 8;

    private readonly int[] _places = new int[(int)Column.Access + 1];
    private readonly Dictionary<int, string> _set;
    private readonly Dictionary<int, Column> _outranked = [];
    private readonly Dictionary<Column, string> _defaults;
    private readonly HashSet<Column> _supplied = [];
    private readonly int[] _filled;
    private readonly Report _report;

    public Layout(Line headings, IReadOnlyList<Line> lines, ListSettings settings, Report report)
    {
        HeadingLine = headings;
        Lines = lines;
        _report = report;
        Width = lines.Append(headings).Max(line => line.Cells.Length);
        _filled = [.. lines.Append(headings).SelectMany(FilledPlaces).Distinct().Order()];
        _set = settings.MeaningsOf(headings, Width);
        _defaults = settings.Defaults();
        Array.Fill(_places, -1);
        var claims = Enumerable.Range(0, Width).Select(ClaimOf).OfType<Claim>().OrderBy(claim => claim.Meaning.Rank).ToList();
        NamePlaces = [.. claims.Where(claim => claim.Meaning.Column == Column.Name).Select(claim => claim.Place).Take(MostNames)];
        claims.ForEach(Grant);
    }

    public Line HeadingLine { get; }

    /// <summary>The rows below the headings, whether picked or not.</summary>
    public IReadOnlyList<Line> Lines { get; }

    public int Width { get; }

    /// <summary>Whether two columns have an equal claim to one meaning, which has been reported.</summary>
    public bool HasRivals { get; private set; }

    /// <summary>The columns that may hold a name, the best first. A row's name is in the first that it fills.</summary>
    public IReadOnlyList<int> NamePlaces { get; }

    /// <summary>The first title, caption or comment that mentions input registers or discrete inputs.</summary>
    public Line? InputCaption { get; init; }

    /// <summary>The name of the file or sheet, if it mentions input registers or discrete inputs and no other table.</summary>
    public string? InputTitle { get; init; }

    /// <summary>The columns that have content and no meaning, and that no option mentions.</summary>
    public IEnumerable<int> Unused => _filled.Where(place => ColumnAt(place) is null && !_set.ContainsKey(place));

    /// <summary>Whether every heading is a name of ours, so that the list was written from our manual.</summary>
    public bool IsInOurWords => HeadingLine.Cells.All(heading =>
        Cell.Key(heading) is "" or "note" or "description" || ColumnNames.Find(heading) is not null);

    /// <summary>A row's cells in the further columns of addresses: many maps give both 30001 and 0x0000.</summary>
    public IEnumerable<string> SpareAddresses(Line line) =>
        _outranked.Where(entry => entry.Value == Column.Address).Select(entry => Cell.Narrow(line[entry.Key]));

    /// <summary>What an unused column's heading means, where another column had the better claim to that.</summary>
    public Column? Outranked(int place) => _outranked.TryGetValue(place, out var column) ? column : null;

    public int Place(Column column) => _places[(int)column];

    public Column? ColumnAt(int place) =>
        NamePlaces.Contains(place) ? Column.Name : Array.IndexOf(_places, place) is >= 0 and var column ? (Column)column : null;

    /// <summary>Whether the file has the column, or the options give cells of it.</summary>
    public bool Has(Column column) => Place(column) >= 0 || _supplied.Contains(column) || _defaults.ContainsKey(column);

    /// <summary>What an option says that the column at this place is; null if none does.</summary>
    public string? SettingAt(int place) => _set.GetValueOrDefault(place);

    public bool IsSet(Column column) => _set.ContainsKey(Place(column));

    /// <summary>The heading as the file has it; empty if there is no such column.</summary>
    public string Heading(Column column) => HeadingAt(Place(column));

    public string HeadingAt(int place) => place >= 0 && HeadingLine[place].Length == 0 ? $"{place + 1}" : HeadingLine[place];

    /// <summary>The words that say what kind of column it is: those of its option, or else its heading.</summary>
    public string Label(Column column) => SettingAt(Place(column)) ?? HeadingLine[Place(column)];

    public string? Default(Column column) => _defaults.GetValueOrDefault(column);

    /// <summary>A row's cell, after the options have had their say.</summary>
    public string Text(Line line, Column column)
    {
        var text = line[Place(column)];
        var isBlank = text.Length == 0 || (column is not (Column.Class or Column.InvalidValue) && Cell.IsNothing(text));
        text = line.Setting(column) ?? (isBlank ? Default(column) : null) ?? text;
        return column == Column.Text ? text : Cell.Narrow(text);
    }

    public string Name(Line line) =>
        line.Setting(Column.Name) ?? NamePlaces.Select(place => line[place]).FirstOrDefault(name => name.Length > 0) ?? "";

    public IEnumerable<string> Cells(Column column) => Has(column) ? Lines.Select(line => Text(line, column)) : [];

    /// <summary>The setting that gives a column this meaning.</summary>
    public string Remedy(int place, string meaning)
    {
        // Only letters and digits go into the key, so that any shell takes it as it stands.
        var key = Cell.Key(HeadingLine[place]);
        var isClear = !key.All(char.IsAsciiDigit) && HeadingLine.Cells.Count(heading => Cell.Key(heading) == key) == 1;
        return _report.Spell($"{nameof(PointListOptions.Columns)}.{(isClear ? key : place + 1)}", meaning);
    }

    public string Remedy(Column column, string meaning) => Remedy(Place(column), meaning);

    public void Supply(Column column) => _supplied.Add(column);

    /// <summary>Gives blank cells a text, unless an option has done so.</summary>
    public void Assume(Column column, string text) => _defaults.TryAdd(column, text);

    public void ReadAddressAsIndex()
    {
        _places[(int)Column.Index] = Place(Column.Address);
        _places[(int)Column.Address] = -1;
    }

    /// <summary>Whether the text can be read in the column; null for a column that takes any text.</summary>
    public static bool? Fits(Column column, string text) => column switch
    {
        Column.Type => PointWords.Types.Find(text) is not null,
        Column.Group => PointWords.Groups.Find(text) is not null,
        Column.Index or Column.Length => Numbers.IsNumber(text),
        Column.Quantity => Quantity.TryParse(text, out _),
        Column.Address => char.IsAsciiDigit(text[0]),
        Column.DataType => DataType.Parse(text) is not null,
        Column.Table => RegisterWords.Tables.Find(text) is not null,
        Column.Transform => Formula.MentionsTheValue(text),
        _ => null,
    };

    private static IEnumerable<int> FilledPlaces(Line line) => Enumerable.Range(0, line.Width).Where(place => line[place].Length > 0);

    private Claim? ClaimOf(int place)
    {
        var meaning = SettingAt(place) is not { } name ? Choose(Headings.Meanings(HeadingLine[place]), place)
            : ColumnNames.Find(name) is { } column ? new Meaning(column, -1)
            : null;
        return meaning is null ? null : new(meaning, place);
    }

    private Meaning? Choose(IReadOnlyList<Meaning> meanings, int place)
    {
        // These words head columns of prose as often as they head ours.
        var key = Cell.Key(HeadingLine[place]);
        var loose = key is "group" or "function" or "object" or "kind" or "pointid" or "formula";
        if (meanings.Count == 0 || (meanings.Count == 1 && !loose))
        {
            return meanings.Count == 0 ? null : meanings[0];
        }

        // Most rows have no formula, and in a list without registers it may be the master's.
        var isMap = HeadingLine.Cells.SelectMany(Headings.Meanings).Any(meaning => meaning.Column == Column.Address);
        var rows = key != "formula" ? Lines.Take(RowsSampled) : isMap ? Lines : [];
        var sample = rows.Select(line => line[place]).Where(text => !Cell.IsNothing(text)).ToList();
        int Fitting(Meaning meaning) => sample.Count(text => Fits(meaning.Column, text) == true);
        var best = meanings.OrderBy(meaning => meaning.Rank).MaxBy(Fitting)!;
        return Fitting(best) > 0 ? best : loose ? null : meanings.FirstOrDefault(meaning => meaning.Column == Column.Name) ?? best;
    }

    private void Grant(Claim claim)
    {
        var (column, place) = (claim.Meaning.Column, claim.Place);
        if (Place(column) < 0)
        {
            _places[(int)column] = place;
            return;
        }

        if (column == Column.Name)
        {
            return;
        }

        _outranked[place] = column;
        var isRepeated = HeadingLine[place].Equals(Heading(column), StringComparison.OrdinalIgnoreCase);
        if (_set.ContainsKey(place) || (!IsSet(column) && (column == Column.Scale || isRepeated)))
        {
            HasRivals = true;
            _report.Fail(HeadingLine.Number, HeadingAt(place), $"This column says the same thing as '{Heading(column)}'. "
                + $"To leave it out, give {Remedy(place, ColumnNames.Ignore)}");
        }
    }

    private sealed record Claim(Meaning Meaning, int Place);
}
