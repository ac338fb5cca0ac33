namespace Dnp3Outstation;

/// <summary>Finds the name that a person meant to type.</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    /// <summary>A sentence, led by a space, that offers the name nearest to a mistyped one; empty if none is near.</summary>
    public static string DidYouMean(string typed, IEnumerable<string> names)
    {
        if (typed.Length > LongestCompared)
        {
            return "";
        }

        var (nearest, distance) = names.Select(name => (name, Edits: Distance(typed, name))).DefaultIfEmpty().MinBy(n => n.Edits);
        return nearest is not null && distance <= Math.Max(2, typed.Length / 2) ? $" Did you mean '{PlainText.Escape(nearest)}'?" : "";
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
