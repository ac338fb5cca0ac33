using System.Globalization;
using System.Text;

namespace Dnp3Outstation;

/// <summary>Makes text from peers and files safe for a log line or a terminal.</summary>
internal static class PlainText
{
    /// <summary>Writes control characters, and marks that reverse or hide text, as <c>\uXXXX</c>.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            _ = char.GetUnicodeCategory(character) is UnicodeCategory.Control or UnicodeCategory.Format
                or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
                ? escaped.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:X4}")
                : escaped.Append(character);
        }

        return escaped.ToString();
    }

    public static string Quote(string text) => $"\"{Escape(text)}\"";

    public static string Hex(ReadOnlySpan<byte> octets) => BitConverter.ToString(octets.ToArray()).Replace('-', ' ');
}
