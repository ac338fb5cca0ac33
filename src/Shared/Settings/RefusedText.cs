namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Quotes a value for an error message, unless it may be a secret key that was put in the wrong place.</summary>
internal static class RefusedText
{
    // Fewer than the 32 of a key, since a mistyped key gives away nearly as much.
    private const int LeastKeyDigits = 24;

    public static string Quote(string? text) => text is not null && MayHoldKey(text) ? "a text that looks like a key" : $"'{text}'";

    private static bool MayHoldKey(string text)
    {
        var digits = 0;
        foreach (var letter in text.Where(letter => !char.IsWhiteSpace(letter) && letter is not (':' or '-')))
        {
            digits = char.IsAsciiHexDigit(letter) ? digits + 1 : 0;

            // Without a letter it is a number that is too large.
            if (digits >= LeastKeyDigits && text.Any(char.IsAsciiLetter))
            {
                return true;
            }
        }

        return text.Contains("-----BEGIN ", StringComparison.Ordinal);
    }
}
