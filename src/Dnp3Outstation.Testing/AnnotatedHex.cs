using System.Text.RegularExpressions;

namespace Dnp3Outstation.Testing;

/// <summary>Hex as tests write it: white space is ignored, and "//" or "#" starts a note to the end of the line.</summary>
internal static partial class AnnotatedHex
{
    public static string Digits(string annotated) => NotesAndSpace().Replace(annotated, "");

    public static byte[] Parse(string annotated) => Digits(annotated) switch
    {
        var digits when digits.Length % 2 == 0 && digits.All(char.IsAsciiHexDigit) => Convert.FromHexString(digits),
        _ => throw new FormatException($"{PlainText.Quote(annotated)} is not hex. Write two digits for each octet, as in \"01 3C 01 06\"."),
    };

    [GeneratedRegex(@"(//|#)[^\n]*|\s")]
    private static partial Regex NotesAndSpace();
}
