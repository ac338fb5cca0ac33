using System.Globalization;

namespace Dnp3Outstation;

/// <summary>Lines of CSV in which text stays text when a spreadsheet opens them.</summary>
internal static class Csv
{
    public static string Line(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell));

    private static string Cell(string cell)
    {
        var text = PlainText.Escape(cell);
        var isFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number));

        // Some spreadsheets part cells at semicolons, and would find a formula behind one.
        return isFormula || text.AsSpan().ContainsAny(",;\"")
            ? $"\"{(isFormula ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
