namespace Dnp3Outstation.Tool.Configuration;

/// <summary>The bare word in <c>check list.csv</c> or <c>describe pm8000</c>.</summary>
internal static class Subject
{
    private static readonly string[] ListExtensions = [".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml"];

    /// <summary>The setting that the word is a value of, or null if it names a configuration file.</summary>
    public static string? KeyOf(string word)
    {
        if (ListExtensions.Contains(Path.GetExtension(word), StringComparer.OrdinalIgnoreCase))
        {
            return IsJson(word) ? null : "points";
        }

        return word.Length > 0 && word.All(char.IsAsciiLetterOrDigit) && !File.Exists(word) ? "device" : null;
    }

    // A configuration may have any name, such as site.txt.
    private static bool IsJson(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var start = new char[256];
            return start.AsSpan(0, reader.ReadBlock(start)).TrimStart() is ['{', ..] or ['/', '/' or '*', ..];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
