using System.Globalization;
using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Rewrites the table that <c>describe</c> prints into a list's own columns. Any further columns pass through.</summary>
internal static partial class DescribedRows
{
    private static readonly string[] Rewritten = ["unit", "object", "class0", "eventclass", "eventobject", "eventrule", "controls"];

    private static readonly string[] Made =
    [
        "unit", "count worth", "variation", "in class 0", "class", "event variation", "deadband", "percent deadband", "over threshold",
        "under threshold", "hysteresis", "select required",
    ];

    /// <summary>The rows as they are, unless their headings are those of <c>describe</c>.</summary>
    public static IEnumerable<IReadOnlyList<string>> Translate(IEnumerable<IReadOnlyList<string>> rows, Report report)
    {
        string[]? headings = null;
        string[] kept = [];
        var number = 0;
        foreach (var cells in rows)
        {
            number++;
            if (headings is not null && cells.Any(cell => cell.Length > 0) && !Cell.IsComment(Cell.Clean(cells[0])))
            {
                var row = Rewrite(headings, cells, number, report);
                var known = kept.Concat(Made).Select(heading => row.GetValueOrDefault(Cell.Key(heading), ""));
                yield return [.. known, .. cells.Skip(headings.Length)];
            }
            else if (headings is null && number <= Headings.RowsSearched && AreHeadings(cells))
            {
                headings = [.. cells.Select(Cell.Key)];
                string[] dropped = ["", .. Rewritten, .. Made.Select(Cell.Key)];
                kept = [.. cells.Where(cell => !dropped.Contains(Cell.Key(cell)))];
                if (headings.Where(key => key.Length > 0).GroupBy(key => key).FirstOrDefault(same => same.Count() > 1) is { } twice)
                {
                    throw report.Fatal($"Two columns are headed {Cell.Quote(twice.Key)}. Keep one.", number);
                }

                yield return [.. kept, .. Made];
            }
            else
            {
                yield return cells;
            }
        }
    }

    /// <summary>A number that reads the same whichever decimal mark the list has.</summary>
    public static string Exact(double value)
    {
        var parts = value.ToString("E14", CultureInfo.InvariantCulture).Split('E', '.');
        var fraction = parts[1].TrimEnd('0');
        var exponent = int.Parse(parts[2], CultureInfo.InvariantCulture) - fraction.Length;
        return double.IsInteger(value) && Math.Abs(value) < 1e15
            ? value.ToString("F0", CultureInfo.InvariantCulture)
            : string.Create(CultureInfo.InvariantCulture, $"{parts[0]}{fraction}e{exponent}");
    }

    private static bool AreHeadings(IReadOnlyList<string> cells) =>
        cells.Any(cell => Cell.Key(cell) == "eventrule") && cells.Any(cell => Cell.Key(cell) is "eventobject" or "class0");

    private static Dictionary<string, string> Rewrite(string[] headings, IReadOnlyList<string> cells, int number, Report report)
    {
        // A leading apostrophe keeps a spreadsheet from running a cell.
        var plain = cells.Select(Cell.Clean).Select(cell => cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell);
        var row = headings.Zip(plain).Where(each => each.First.Length > 0).ToDictionary();
        string Take(string key) => row.Remove(key, out var text) ? text : "";
        void Give(string key, string text) => row[key] = text.Length > 0 ? text : row.GetValueOrDefault(key, "");

        var unit = Take("unit");
        var hasFactor = TryNumber(unit.Split(' ')[0], out var worth) && worth != 0;
        worth = hasFactor ? worth : 1;
        Give("unit", hasFactor ? string.Join(' ', unit.Split(' ').Skip(1)) : unit);
        Give("countworth", worth == 1 ? "" : Exact(worth));
        Give("variation", VariationOf(Take("object")));
        Give("eventvariation", VariationOf(Take("eventobject")));
        Give("inclass0", Take("class0") is var class0 && class0.StartsWith("as g", StringComparison.OrdinalIgnoreCase) ? "yes" : class0);
        Give("class", !headings.Contains("eventclass") ? "" : Take("eventclass") is [_, ..] eventClass ? eventClass : "0");

        var controls = Take("controls");
        Give("selectrequired", controls.EndsWith("after a select", StringComparison.OrdinalIgnoreCase) ? "yes" : "");
        if (!Controls().IsMatch(controls))
        {
            report.FailRow(number, "controls", $"{Cell.Quote(controls)} is not understood. Write 'g41' or 'g12v1 after a select'.");
        }

        // A rule is in counts, and a list's is in the point's unit.
        var rule = Take("eventrule");
        var parts = Rule().Match(rule).Groups;
        var zero = TryNumber(row.GetValueOrDefault("valueatzero", ""), out var stated) ? stated : 0;
        if (TryNumber(parts["deadband"].Value, out var deadband))
        {
            var isShare = rule.EndsWith('%');
            Give(isShare ? "percentdeadband" : "deadband", Exact(isShare ? deadband : Math.Abs(deadband * worth)));
        }
        else if (TryNumber(parts["limit"].Value, out var limit) && TryNumber(parts["back"].Value, out var back))
        {
            Give(parts["over"].Success == worth > 0 ? "overthreshold" : "underthreshold", Exact((limit * worth) + zero));
            Give("hysteresis", Exact(Math.Abs(back * worth)));
        }
        else if (rule.Length > 0)
        {
            report.FailRow(number, "event rule", $"{Cell.Quote(rule)} is not understood. Write 'deadband 5' or 'over 5, hysteresis 1'.");
        }

        return row;
    }

    // An octet string has only its group.
    private static string VariationOf(string text) => text is "g110" or "g111" ? "" : text;

    // A spreadsheet may have saved a lone number with a decimal comma. These cells never have marks between thousands.
    private static bool TryNumber(string text, out double value) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value) && Math.Abs(value) < 1e100;

    [GeneratedRegex("^((g12v1|g41)( after a select)?)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Controls();

    [GeneratedRegex(
        "^(deadband (?<deadband>[^ %-][^ %]*) ?%?|((?<over>over)|under) (?<limit>[^ ]+), hysteresis (?<back>[^ -][^ ]*))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Rule();
}
