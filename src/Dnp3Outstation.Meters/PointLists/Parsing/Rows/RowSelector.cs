using System.Globalization;
using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds the rows that a setting names: <c>12</c>, <c>12-40</c>, <c>NAME</c>, <c>COLUMN~TEXT</c> or <c>all</c>.</summary>
/// <param name="layout">The rows.</param>
/// <param name="sheet">Their sheet, where there are several. Row numbers are then written <c>SHEET/12</c>.</param>
internal sealed partial class RowSelector(Layout layout, string sheet)
{
    public List<Line> Find(string rows)
    {
        var spans = Array.ConvertAll(rows.Split(',', StringSplitOptions.TrimEntries), item => Span().Match(item));
        if (Array.TrueForAll(spans, span => span.Success && span.Groups["sheet"].Success == sheet.Length > 0))
        {
            return [.. spans.Where(span => Cell.Key(span.Groups["sheet"].Value) == Cell.Key(sheet)).SelectMany(Within)];
        }

        if (rows == "all")
        {
            return [.. layout.Lines];
        }

        return rows.Split(['~', '='], 2) is [var key, var text] && ListSettings.PlaceOf(key, layout) is >= 0 and var place
            ? Matching([place], text)
            : Matching(layout.NamePlaces, rows);
    }

    private IEnumerable<Line> Within(Match span)
    {
        var first = int.Parse(span.Groups["first"].ValueSpan, CultureInfo.InvariantCulture);
        var last = span.Groups["last"].Success ? int.Parse(span.Groups["last"].ValueSpan, CultureInfo.InvariantCulture) : first;
        for (var n = FirstFrom(first); n < layout.Lines.Count && layout.Lines[n].Number <= last; n++)
        {
            yield return layout.Lines[n];
        }
    }

    private int FirstFrom(int number)
    {
        var (low, high) = (0, layout.Lines.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            low = layout.Lines[middle].Number < number ? middle + 1 : low;
            high = layout.Lines[middle].Number < number ? high : middle;
        }

        return low;
    }

    // A key cannot hold a dot, so punctuation may be left out. But 'Energy A+' is not 'Energy A-', nor 0.1 the same as 01.
    private List<Line> Matching(IReadOnlyList<int> places, string text)
    {
        List<Line> Where(Func<string, bool> matches) => [.. layout.Lines.Where(line => places.Any(place => matches(line[place])))];
        var wanted = Cell.Clean(text);
        var exact = Where(cell => wanted.Contains('*', StringComparison.Ordinal)
            ? FileSystemName.MatchesSimpleExpression(wanted, cell)
            : cell.Equals(wanted, StringComparison.OrdinalIgnoreCase));
        var key = Cell.Key(wanted);
        return exact.Count > 0 || !key.Any(char.IsLetter) || wanted.AsSpan().ContainsAny('+', '*') || wanted.EndsWith('-')
            ? exact
            : Where(cell => Cell.Key(cell) == key);
    }

    [GeneratedRegex("^((?<sheet>[^/~=]+)/)?(?<first>[0-9]{1,7})(-(?<last>[0-9]{1,7}))?$")]
    private static partial Regex Span();
}
