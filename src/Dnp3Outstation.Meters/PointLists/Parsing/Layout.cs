using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>A row that is not blank, with its number in the file.</summary>
internal sealed record Line(int Number, string[] Cells)
{
    public string this[int place] => place >= 0 && place < Cells.Length ? Cells[place] : "";
}

/// <summary>Which of a file's columns is which.</summary>
internal sealed class Layout
{
    private const int RowsSampled = 200;
    private const int MostNames = 8;

    private readonly int[] _places = new int[(int)Column.Access + 1];
    private readonly List<int> _spareAddressPlaces = [];
    private readonly Line _headings;
    private readonly IReadOnlyList<Line> _lines;
    private readonly Report _report;

    public Layout(Line headings, IReadOnlyList<Line> lines, Report report)
    {
        (_headings, _lines, _report) = (headings, lines, report);
        Array.Fill(_places, -1);
        var claims = headings.Cells
            .Select((heading, place) => Choose(Headings.Meanings(heading), place) is { } meaning ? new Claim(meaning, place) : null)
            .OfType<Claim>()
            .OrderBy(claim => claim.Meaning.Rank)
            .ToList();
        NamePlaces = [.. claims.Where(claim => claim.Meaning.Column == Column.Name).Select(claim => claim.Place).Take(MostNames)];
        claims.ForEach(Grant);
        SettleAddress();
        SettleOffset();
        CheckEssentials();
        NoteUnused();
    }

    /// <summary>The columns that may hold a name, the best first. A row's name is in the first that it fills.</summary>
    public IReadOnlyList<int> NamePlaces { get; }

    /// <summary>The first title, caption or comment that speaks of input registers or discrete inputs.</summary>
    public Line? InputCaption { get; init; }

    /// <summary>A row's cells in the further columns of addresses: many maps give both 30001 and 0x0000.</summary>
    public IEnumerable<string> SpareAddresses(Line line) => _spareAddressPlaces.Select(place => Cell.Narrow(line[place]));

    public int Place(Column column) => _places[(int)column];

    public bool Has(Column column) => Place(column) >= 0;

    /// <summary>The heading as the file has it; empty if there is no such column.</summary>
    public string Heading(Column column) => _headings[Place(column)];

    public IEnumerable<string> Cells(Column column) => Has(column) ? _lines.Select(line => Cell.Narrow(line[Place(column)])) : [];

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
        _ => null,
    };

    private Meaning? Choose(IReadOnlyList<Meaning> meanings, int place)
    {
        // These words head columns of prose as often as they head ours.
        var loose = Cell.Key(_headings[place]) is "group" or "function" or "object" or "kind" or "pointid";
        if (meanings.Count == 0 || (meanings.Count == 1 && !loose))
        {
            return meanings.Count == 0 ? null : meanings[0];
        }

        var sample = _lines.Take(RowsSampled).Select(line => line[place]).Where(text => !Cell.IsNothing(text)).ToList();
        int Fitting(Meaning meaning) => sample.Count(text => Fits(meaning.Column, text) == true);
        var best = meanings.OrderBy(meaning => meaning.Rank).MaxBy(Fitting)!;
        return Fitting(best) > 0 ? best : loose ? null : meanings.FirstOrDefault(meaning => meaning.Column == Column.Name) ?? best;
    }

    private void Grant(Claim claim)
    {
        var (column, heading) = (claim.Meaning.Column, _headings[claim.Place]);
        if (!Has(column))
        {
            _places[(int)column] = claim.Place;
            if (DoubtfulColumns.WhyUnclear(column, heading) is { } problem)
            {
                _report.Fail(_headings.Number, heading, problem);
            }
        }
        else if (column == Column.Scale || (column != Column.Name && heading.Equals(Heading(column), StringComparison.OrdinalIgnoreCase)))
        {
            _report.Fail(_headings.Number, heading, $"This column says the same thing as '{Heading(column)}'. "
                + "Remove or rename one of them.");
        }
        else if (column == Column.Address)
        {
            _spareAddressPlaces.Add(claim.Place);
        }
    }

    // In a list of DNP3 points with nothing else about Modbus, an "address" is the point's index.
    private void SettleAddress()
    {
        if (Cell.Key(Heading(Column.Address)) is "address" or "addr" or "pointaddress" && (Has(Column.Type) || Has(Column.Group))
            && !Has(Column.Index) && !Has(Column.DataType) && !Has(Column.Table) && !Has(Column.UnitId))
        {
            _report.Note(0, Heading(Column.Address), "This is read as the DNP3 index. If it holds Modbus addresses, head it 'register'.");
            (_places[(int)Column.Index], _places[(int)Column.Address]) = (Place(Column.Address), -1);
        }
    }

    // Many maps give each register twice, as its number and as its "offset". Adding that to the value would spoil every reading.
    private void SettleOffset()
    {
        if (!Has(Column.Address) || Cell.Key(Heading(Column.Offset)) is not ['o', ..])
        {
            return;
        }

        IEnumerable<int?> Wholes(Column column) => Cells(column).Select(cell => AddressReader.FirstNumber(cell, Heading(column)));
        var pairs = Wholes(Column.Address).Zip(Wholes(Column.Offset), (address, offset) => (Address: address, Offset: offset))
            .Where(pair => pair is { Address: not null, Offset: not null })
            .ToList();
        var stepTogether = pairs.Zip(pairs.Skip(1), (a, b) => a.Offset != b.Offset && a.Address - a.Offset == b.Address - b.Offset);
        if (stepTogether.Contains(true)
            || (pairs.Any(pair => pair.Offset > 0) && pairs.All(pair => (pair.Address - pair.Offset) % 10_000 is 0 or 1)))
        {
            _report.Fail(_headings.Number, Heading(Column.Offset), "These look like the registers' addresses again, not amounts to add "
                + "to their values. Head the column 'protocol address' if they are what is sent, 'note' if they count from the start "
                + "of a block, and 'value offset' if they are to be added.");
        }
    }

    private void CheckEssentials()
    {
        var namesQuantities = Has(Column.Quantity) || Cells(Column.Name).Any(name => Quantity.TryParse(name, out _));
        if (!Has(Column.Type) && !Has(Column.Group) && !Has(Column.Address) && !namesQuantities)
        {
            _report.Fail(_headings.Number, "", "No column gives the points' types or their registers. Add one headed 'type' or 'address'.");
        }

        if (Has(Column.Gain))
        {
            _report.Fail(_headings.Number, Heading(Column.Gain),
                "Some makers multiply by a gain and some divide. Head the column 'scale' to multiply, or 'divisor' to divide.");
        }
    }

    private void NoteUnused()
    {
        var filled = new bool[_lines.Append(_headings).Max(line => line.Cells.Length)];
        foreach (var line in _lines.Append(_headings))
        {
            for (var place = 0; place < line.Cells.Length; place++)
            {
                filled[place] |= line[place].Length > 0;
            }
        }

        var unused = Enumerable.Range(0, filled.Length)
            .Where(place => filled[place] && !_places.Contains(place) && !NamePlaces.Contains(place))
            .ToList();
        foreach (var place in unused)
        {
            if (DoubtfulColumns.WhyNeeded(_headings[place], _lines.Select(line => Cell.Narrow(line[place])), this) is { } problem)
            {
                _report.Fail(_headings.Number, _headings[place], problem);
            }
        }

        if (unused.Count > 0)
        {
            var names = unused.Select(place => _headings[place].Length > 0 ? Cell.Quote(_headings[place]) : $"number {place + 1}");
            _report.Note(0, "", $"These columns are not used: {string.Join(", ", names)}.");
        }
    }

    private sealed record Claim(Meaning Meaning, int Place);
}
