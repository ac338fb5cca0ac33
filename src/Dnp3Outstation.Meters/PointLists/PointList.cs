using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// A table with a row for each point. With Modbus addresses it is also a register map, whose rows may name quantities in place of
/// points. It is immutable, so any number of outstations can share it.
/// </summary>
public sealed class PointList
{
    internal PointList(string name, IReadOnlyList<ListedPoint> points, IReadOnlyList<string> notes)
    {
        Name = name;
        Points = points;
        Notes = notes;
    }

    /// <summary>What messages call the list: its path, if it came from a file.</summary>
    public string Name { get; }

    /// <summary>The number of points.</summary>
    public int Count => Points.Count;

    /// <summary>
    /// A line for each thing that was left out or assumed, such as an unknown column, or that could be read in another way. Show them to
    /// whoever keeps the list.
    /// </summary>
    public IReadOnlyList<string> Notes { get; }

    /// <summary>How each column was read.</summary>
    public IReadOnlyList<PointListColumn> Columns { get; internal init; } = [];

    internal PointListOptions Options { get; init; } = new();

    internal IReadOnlyList<ListedPoint> Points { get; }

    /// <summary>Reads a file of text that is separated by commas, semicolons, tabs or bars, or a DNP3 Device Profile in XML.</summary>
    /// <exception cref="PointListException">The file cannot be read, or has faults.</exception>
    public static PointList Load(string path, PointListOptions? options = null)
    {
        options = Checked(options);
        return Parse(ListFile.Read(path, options), path, options);
    }

    /// <summary>Reads the content of such a file.</summary>
    /// <param name="content">The file's octets.</param>
    /// <param name="name">What messages call the list.</param>
    /// <param name="options">How to read the list, where it does not say itself.</param>
    /// <exception cref="PointListException">The list has faults.</exception>
    public static PointList Parse(ReadOnlySpan<byte> content, string name, PointListOptions? options = null)
    {
        var report = new Report(name, ProfileDocument.WithDeclaredEncoding(content, Checked(options)));
        var text = TextDecoder.Decode(content, report);
        if (ProfileDocument.IsXml(text))
        {
            return ListReader.Read([new("", new ProfileRows(ProfileDocument.Open(text, report), report).Read())], separator: null, report);
        }

        var separator = DelimitedText.FindSeparator(text, report.Options);
        return ListReader.Read([new("", DelimitedText.Rows(text, separator, report))], separator, report);
    }

    /// <summary>Reads rows from elsewhere, such as a spreadsheet or a database.</summary>
    /// <param name="rows">The cells of each row, with the headings. Include blank rows, so that messages number the rows correctly.</param>
    /// <param name="name">What messages call the list.</param>
    /// <param name="options">How to read the list, where it does not say itself.</param>
    /// <exception cref="PointListException">The list has faults.</exception>
    public static PointList FromRows(IEnumerable<IReadOnlyList<string>> rows, string name, PointListOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return ListReader.Read([new("", rows)], separator: null, new Report(name, Checked(options)));
    }

    /// <summary>
    /// Reads the sheets of a workbook that hold a list: the only one, those that <see cref="PointListOptions.Sheets"/> names, or all of
    /// them if each is named after a point type or a Modbus table.
    /// </summary>
    /// <param name="sheets">All the sheets.</param>
    /// <param name="name">What messages call the workbook.</param>
    /// <param name="options">How to read the list, where it does not say itself.</param>
    /// <exception cref="PointListException">The list has faults, or it is unclear which sheets hold it.</exception>
    public static PointList FromSheets(IEnumerable<PointListSheet> sheets, string name, PointListOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(sheets);
        var report = new Report(name, Checked(options));
        var chosen = SheetChoice.Choose([.. sheets], report);
        report.Name = chosen is [var only] ? $"{name}, sheet '{only.Name}'" : name;
        return ListReader.Read(chosen, separator: null, report);
    }

    /// <summary>
    /// Compares this register map with the points that it is to feed. There is a line for the points that no register feeds, one for each
    /// row whose name seems mistyped, and one for the other rows that no point shows.
    /// </summary>
    public IReadOnlyList<string> Mismatches(Profiles.MeterProfile profile)
    {
        ArgumentNullException.ThrowIfNull(profile);
        return [.. MapCoverage.Warnings(this, profile.Map)];
    }

    private static PointListOptions Checked(PointListOptions? options)
    {
        options?.Validate();
        return options ?? new();
    }
}
