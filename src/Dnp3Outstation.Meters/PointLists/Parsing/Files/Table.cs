namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>What the rows of one file or sheet share.</summary>
internal sealed class Table(Layout layout, Numbers numbers, Report report)
{
    private ILookup<string, Line>? _byNameOrAddress;

    public Layout Layout => layout;

    public Numbers Numbers => numbers;

    public Report Report => report;

    public string Sheet { get; } = report.Sheet;

    /// <summary>The rows, picked or not, that have this name or this address.</summary>
    public IEnumerable<Line> Find(string text)
    {
        _byNameOrAddress ??= layout.Lines
            .SelectMany(line => KeysOf(line).Distinct(StringComparer.OrdinalIgnoreCase), (line, key) => (line, key))
            .ToLookup(each => each.key, each => each.line, StringComparer.OrdinalIgnoreCase);
        return _byNameOrAddress[text];
    }

    private IEnumerable<string> KeysOf(Line line) =>
        layout.NamePlaces.Select(place => line[place]).Append(layout.Name(line)).Append(layout.Text(line, Column.Address));
}
