using System.Globalization;
using System.Text;

namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Puts what a person typed into a one-line message.</summary>
internal static class UserText
{
    private const int LongestCompared = 100;

    /// <summary>Writes what the core's logs escape, which includes marks that reverse or hide text, as <c>\uXXXX</c>.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            _ = char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
                ? escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}")
                : escaped.Append(c);
        }

        return escaped.ToString();
    }

    /// <summary>A sentence, led by a space, that offers the name nearest to a mistyped one; empty if none is near.</summary>
    public static string DidYouMean(string typed, IEnumerable<string> names)
    {
        if (typed.Length > LongestCompared)
        {
            return "";
        }

        var (nearest, distance) = names.Select(name => (name, Edits: Distance(typed, name))).DefaultIfEmpty().MinBy(n => n.Edits);
        return nearest is not null && distance <= Math.Max(2, typed.Length / 2) ? $" Did you mean '{Escape(nearest)}'?" : "";
    }

    // Levenshtein's, ignoring letter case.
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var c in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var replace = diagonal + (char.ToUpperInvariant(c) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
