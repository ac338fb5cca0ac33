using System.Buffers;
using System.Globalization;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads numbers with a decimal point or a decimal comma, and with or without marks between thousands.</summary>
/// <param name="decimalMark">The list's decimal mark, where it is known. Only numbers like 1,000 and 1.000 need it.</param>
/// <param name="pointIsDecimal">Whether 1.000 is one even so, as in a file that is separated by commas.</param>
internal sealed class Numbers(char? decimalMark, bool pointIsDecimal)
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly SearchValues<char> Numerals = SearchValues.Create("0123456789.,+- ");

    /// <summary>Learns the decimal mark from those cells that can be read only one way.</summary>
    public static Numbers For(IEnumerable<string> cells, bool? decimalComma, bool pointIsDecimal)
    {
        if (decimalComma is { } comma)
        {
            return new(comma ? ',' : '.', !comma);
        }

        var (points, commas) = (false, false);
        foreach (var cell in cells.Where(cell => cell.AsSpan().ContainsAny('.', ',')))
        {
            var number = SplitUnit(cell).Number;
            var (withPoint, withComma) = (Read(number, '.'), Read(number, ','));
            points |= withPoint is not null && withComma is null;
            commas |= withComma is not null && withPoint is null;
        }

        return new(points == commas ? null : commas ? ',' : '.', pointIsDecimal && !commas);
    }

    /// <summary>Splits <c>0.1 V</c> into its number and its unit. Either may be empty.</summary>
    public static (string Number, string Unit) SplitUnit(string text)
    {
        var end = text.AsSpan().IndexOfAnyExcept(Numerals);
        return end < 0 ? (text, "") : (text[..end].TrimEnd(), text[end..]);
    }

    public static bool IsNumber(string text) => (Read(text, '.') ?? Read(text, ',')) is not null;

    /// <summary>The number; or null, and then whether the text could be either of two.</summary>
    public double? Parse(string text, out bool ambiguous)
    {
        ambiguous = false;
        if (int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        var (withPoint, withComma) = (Read(text, '.'), Read(text, ','));
        if (withPoint is null || withComma is null || withPoint == withComma)
        {
            return withPoint ?? withComma;
        }

        var mark = decimalMark ?? (pointIsDecimal && text.Contains('.', StringComparison.Ordinal) ? '.' : null);
        ambiguous = mark is null;
        return ambiguous ? null : mark == '.' ? withPoint : withComma;
    }

    private static double? Read(string text, char mark)
    {
        text = text.Replace('\u2212', '-');
        var sign = text is ['-' or '+', ..] ? text[..1] : "";
        var parts = text[sign.Length..].Split(mark);
        var groups = parts[0].Split(mark == '.' ? ',' : '.', ' ', '\'', '’');
        if (parts.Length > 2 || (groups.Length > 1 && !AreThousands(groups)))
        {
            return null;
        }

        var plain = sign + string.Concat(groups) + (parts.Length == 2 ? "." + parts[1] : "");
        return double.TryParse(plain, Plain, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;
    }

    private static bool AreThousands(string[] groups) =>
        groups[0] is [not '0', ..] and { Length: <= 3 } && groups.Skip(1).All(group => group.Length == 3 && group.All(char.IsAsciiDigit));
}
