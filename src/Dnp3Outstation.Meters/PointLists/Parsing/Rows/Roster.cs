using System.Globalization;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>The indices, names and quantities that a list's rows have taken, on whichever sheet.</summary>
/// <param name="names">The name of every row that will be read.</param>
internal sealed class Roster(IEnumerable<string> names)
{
    private const int LongestName = 255;

    private readonly int[] _nextIndex = new int[(int)ListedType.OctetString + 1];
    private readonly Dictionary<(ListedType, int), Row> _rowOfIndex = [];
    private readonly Dictionary<string, Row> _rowOfRegister = [];
    private readonly HashSet<string> _taken = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> _repeated = names.GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
        .Where(same => same.Skip(1).Any()).Select(same => same.Key).ToHashSet(StringComparer.OrdinalIgnoreCase);

    public bool IsRepeated(string name) => _repeated.Contains(name);

    /// <summary>The index in a cell such as <c>3</c> or, for a binary output, <c>BO3</c> and <c>BO-03</c>; null if it has none.</summary>
    public static int? IndexIn(string text, ListedType type)
    {
        var prefix = text.TrimEnd("0123456789".ToCharArray());
        return (prefix.Length == 0 || PointWords.Types.Find(prefix) == type)
            && ushort.TryParse(text.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var index) ? index : null;
    }

    /// <summary>Keeps the index of a row that is left out free, so that the points below it stay where the master knows them.</summary>
    public void Pass(ListedType type, int? stated) => _nextIndex[(int)type] = (stated ?? _nextIndex[(int)type]) + 1;

    public int Index(Row row, ListedType type)
    {
        var stated = IndexIn(row[Column.Index], type) ?? row.Whole(Column.Index, 0, ushort.MaxValue);
        var index = stated ?? _nextIndex[(int)type];
        if (stated is null && row.Has(Column.Index))
        {
            return -row.Number;
        }

        _nextIndex[(int)type] = index + 1;
        if (index > ushort.MaxValue)
        {
            row.Fail(Column.Index, $"There is no index after {ushort.MaxValue} for this row. Give it a free one.");
        }
        else if (!_rowOfIndex.TryAdd((type, index), row))
        {
            row.Fail(Column.Index, $"{_rowOfIndex[(type, index)].Title} is already {PointWords.NameOf(type)} {index}. "
                + "Give one of them another index.");
        }

        return index;
    }

    public void ClaimRegister(Row row, string quantity)
    {
        if (!_rowOfRegister.TryAdd(quantity, row))
        {
            row.Fail(Column.Address, $"{_rowOfRegister[quantity].Title} already gives {quantity} a register. Keep one address.");
        }
    }

    /// <summary>The row's name, or its quantity's, or one that is made from its place.</summary>
    public string Name(Row row, string? quantity, ListedType type, int index)
    {
        var name = row.Name;
        var place = $"{PointWords.NameOf(type).Replace(' ', '-')}.{index}";
        var isOwn = Cell.Key(name) is not ("" or "spare" or "reserved" or "unused" or "notused" or "na");
        name = isOwn ? name : quantity ?? place;
        if (name.Length > LongestName || name.Any(char.IsControl))
        {
            row.Fail(Column.Name, $"{Cell.Quote(name)} cannot be a name. Write up to {LongestName} characters that can be printed.");
            return name;
        }

        if (!(isOwn && IsRepeated(name)) && _taken.Add(name))
        {
            return name;
        }

        // Stored data follows a name. So every bearer of it is marked, and by its address, which stays when rows are inserted.
        var address = row.Has(Column.UnitId) ? $"{row[Column.UnitId]}/{row[Column.Address]}" : row[Column.Address];
        string[] marks = row.Has(Column.Address) ? [address, $"{address} {place}"] : [place];
        var stem = name[..Math.Min(name.Length, LongestName - 64)];
        var apart = marks.Append($"row {row.Selector}").Select(mark => $"{stem} ({mark})").FirstOrDefault(_taken.Add);
        if (apart is null)
        {
            row.Fail(Column.Name, $"Another row is already named {Cell.Quote(name)}. Rename one of them.");
            return name;
        }

        row.Note(Column.Name, $"Several rows have this name, so this one is called {Cell.Quote(apart)}.");
        return apart;
    }
}
