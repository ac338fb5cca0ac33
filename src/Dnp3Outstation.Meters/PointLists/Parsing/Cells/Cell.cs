namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Takes out of a cell's text what the eye does not see.</summary>
internal static class Cell
{
    private const int LongestQuoted = 60;

    /// <summary>Trims it, and makes every run of spaces, non-breaking spaces and line breaks one space.</summary>
    public static string Clean(string? text)
    {
        if (text is null || !text.AsSpan().ContainsAnyExceptInRange('#', '~'))
        {
            return text ?? "";
        }

        // Spreadsheets are told to keep leading zeros with ="0001".
        text = text is ['=', '"', .. var inner, '"'] ? inner : text;
        var visible = string.Concat(text.Split('\uFEFF', '\u200B', '\u200E', '\u200F', '\u2060', '\u00AD'));
        return string.Join(' ', visible.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    /// <summary>Only its letters and digits, in lower case, so that <c>Binary_Output</c> and <c>binary output</c> are the same.</summary>
    public static string Key(string text)
    {
        var key = new char[text.Length];
        var length = 0;
        foreach (var c in Narrow(text))
        {
            if (char.IsLetterOrDigit(c))
            {
                key[length++] = char.ToLowerInvariant(c);
            }
        }

        return new(key, 0, length);
    }

    /// <summary>Turns the full-width letters, digits and signs of East Asian keyboards into ASCII.</summary>
    public static string Narrow(string text) => text.AsSpan().ContainsAnyInRange('\uFF01', '\uFF5E')
        ? string.Concat(text.Select(c => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - '\uFF01' + '!') : c))
        : text;

    /// <summary>Whether it is blank, or one of the things that people write for blank.</summary>
    public static bool IsNothing(string text) =>
        text.Length <= 4 && text.ToUpperInvariant() is "" or "-" or "--" or "–" or "—" or "NA" or "N/A" or "NONE" or "NULL";

    /// <summary>Whether it starts with # or //, and is not a spreadsheet's error such as #REF!.</summary>
    public static bool IsComment(string text) =>
        text is (['#', ..] or ['/', '/', ..]) and not ("#N/A" or ['#', >= 'A' and <= 'Z', >= 'A' and <= 'Z', .., '!' or '?']);

    public static string Quote(string text) => text.Length <= LongestQuoted ? $"'{text}'" : $"'{text[..LongestQuoted]}...'";
}
