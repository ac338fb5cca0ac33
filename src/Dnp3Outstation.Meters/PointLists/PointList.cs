using Dnp3Outstation.Meters.PointLists.Parsing;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// A table with a row for each point. With Modbus addresses it is also a register map, whose rows may name quantities in place of
/// points. It is immutable, so any number of outstations can share it.
/// </summary>
public sealed class PointList
{
    internal PointList(string name, IReadOnlyList<ListedPoint> points, IReadOnlyList<string> notes) =>
        (Name, Points, Notes) = (name, points, notes);

    /// <summary>What messages call the list: its path, if it came from a file.</summary>
    public string Name { get; }

    /// <summary>The number of points.</summary>
    public int Count => Points.Count;

    /// <summary>
    /// A line for each thing that was left out or assumed, such as an unknown column. Show them to whoever keeps the list.
    /// </summary>
    public IReadOnlyList<string> Notes { get; }

    internal IReadOnlyList<ListedPoint> Points { get; }

    /// <summary>Reads a file of text that is separated by commas, semicolons, tabs or bars.</summary>
    /// <exception cref="PointListException">The file cannot be read, or has faults.</exception>
    public static PointList Load(string path, PointListOptions? options = null)
    {
        options = Checked(options);
        return Parse(ListFile.Read(path, options), path, options);
    }

    /// <summary>Reads the content of such a file.</summary>
    /// <param name="content">The file's octets.</param>
    /// <param name="name">What messages call the list.</param>
    /// <param name="options">What the list leaves open.</param>
    /// <exception cref="PointListException">The list has faults.</exception>
    public static PointList Parse(ReadOnlySpan<byte> content, string name, PointListOptions? options = null)
    {
        var report = new Report(name, Checked(options));
        var text = TextDecoder.Decode(content, report);
        var separator = DelimitedText.FindSeparator(text);
        return ListReader.Read(DelimitedText.Rows(text, separator, report), separator, report);
    }

    /// <summary>Reads rows from elsewhere, such as a spreadsheet or a database.</summary>
    /// <param name="rows">The cells of each row, with the headings. Include blank rows, so that messages number the rows rightly.</param>
    /// <param name="name">What messages call the list.</param>
    /// <param name="options">What the list leaves open.</param>
    /// <exception cref="PointListException">The list has faults.</exception>
    public static PointList FromRows(IEnumerable<IReadOnlyList<string>> rows, string name, PointListOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return ListReader.Read(rows, separator: null, new Report(name, Checked(options)));
    }

    private static PointListOptions Checked(PointListOptions? options)
    {
        options?.Validate();
        return options ?? new();
    }
}
