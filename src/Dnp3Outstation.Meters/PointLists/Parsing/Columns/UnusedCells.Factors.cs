using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

// Cells that may scale a value.
internal sealed partial class UnusedCells
{
    private static bool IsPowerOfTen(double number) =>
        ScaleReader.Agree(Math.Abs(number), Math.Pow(10, Math.Round(Math.Log10(Math.Abs(number)))));

    private void JudgeFactors()
    {
        var entries = _entries.FindAll(entry => !ScaleReader.IsSet(entry.Row)
            && entry.Point.Type is ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput);
        JudgeBareNumbers(entries.Where(entry => entry.Point.Source is not null && Numbers.IsNumber(entry.Text)));
        foreach (var entry in entries.Where(entry => !Numbers.IsNumber(entry.Text)))
        {
            JudgeFactorText(entry);
        }
    }

    private void JudgeBareNumbers(IEnumerable<Entry> entries)
    {
        bool AllAre(Func<double, bool> fits) => _entries.TrueForAll(entry => entry.Number is { } number && fits(number));
        var isDecimals = HeadingChecks.SpeaksOfDecimals(_key);
        var isExponent = _key is "sf" or "exp";
        var isHeaded = isDecimals || isExponent || HeadingChecks.SpeaksOfAFactor(_key);

        // Some makers give the worth of a count under these headings, and others the error of the measurement.
        var isPrecision = PrecisionHeading().IsMatch(_key);
        var isOpen = !isPrecision && !Harmless().IsMatch(_key);
        var arePowers = isOpen && AllAre(IsPowerOfTen);
        var areFractions = (isOpen || isPrecision) && AllAre(number => IsPowerOfTen(number) || (isOpen && number is > 0 and < 1))
            && _entries.Exists(entry => entry.Number is > -1 and < 1);
        var areSmall = AllAre(number => double.IsInteger(number) && Math.Abs(number) <= 6);
        var areExponents = isExponent || (isOpen && !isHeaded && areSmall && _entries.Exists(entry => entry.Number < 0));
        var areDecimals = isDecimals || (_key == "precision" && areSmall);
        foreach (var entry in entries)
        {
            var number = entry.Number ?? double.NaN;
            var isSuspect = isHeaded || arePowers || (entry.IsUnscaled && (areFractions || areExponents || areDecimals));
            if (isSuspect && number != 0 && entry.Differs(areExponents || areDecimals ? Math.Pow(10, number) : number))
            {
                var isCertain = entry.IsUnscaled && !ScaleReader.HasFactor(entry.Row) && (isHeaded || (arePowers && areFractions));
                Object(entry, isCertain, "may be a factor",
                    areExponents ? "power-of-ten" : areDecimals ? "decimals" : areFractions ? "multiplier" : "divisor");
            }
        }
    }

    private void JudgeFactorText(Entry entry)
    {
        var (row, text, source) = (entry.Row, entry.Text, entry.Point.Source);
        var isHeaded = HeadingChecks.SpeaksOfDecimals(_key) || HeadingChecks.SpeaksOfAFactor(_key);
        var isProse = Prose().IsMatch(_key);
        var isHarmless = Harmless().IsMatch(_key);
        if (source is not null && entry.Point.ScaleRegister is null && (ScaleReader.NamesAPower(text) || isHeaded)
            && row.Others(text) is [var other, ..] && other.Number != row.Number)
        {
            Object(entry, isCertain: true, "names a register that may hold this one's scale", "power-of-ten");
        }
        else if (Formula.MentionsTheValue(text) || (!isHarmless && FactorForm().IsMatch(text)))
        {
            var said = Formula.Parse(text, row.Numbers);
            if (said is null || entry.Differs(said.Factor) || (said.Register is not null && entry.Point.ScaleRegister is null)
                || (said.Offset != 0 && (source?.Scaling ?? entry.Point.Scaling).Offset == 0))
            {
                var isCertain = source is not null && !isHarmless && (said is not null || !isProse);
                Object(entry, isCertain, "is a formula or a factor", "formula");
            }
        }
        else if (entry.IsUnscaled && ScaleReader.FixedDecimals(text) is > 0 and var decimals)
        {
            Tell(entry, isCertain: true, "is a number with fixed decimals",
                $"to apply them, {row.Correction(Column.Decimals, $"{decimals}")}");
        }
        else if (entry.IsUnscaled && !isProse && !isHarmless && (StepForm().IsMatch(text) || (isHeaded && WholeStep().IsMatch(text))))
        {
            Object(entry, !PrecisionHeading().IsMatch(_key), "is a unit with a factor", "unit");
        }
        else if (entry.IsUnscaled && (isProse || !isHarmless || PrecisionHeading().IsMatch(_key)) && ScaleReader.MentionsAFactor(text))
        {
            Tell(entry, isCertain: false, "mentions a factor", $"to multiply the register, {row.Correction(Column.Scale, "FACTOR")}");
        }
    }

    private void JudgeOffsets()
    {
        foreach (var entry in _key is "bias" or "add" or "adder" or "intercept" or "zerooffset" ? Open(Column.Offset) : [])
        {
            if (entry.Number is not (null or 0) && entry.Source.Scaling.Offset == 0)
            {
                Object(entry, isCertain: false, "may be an amount to add", "offset");
            }
        }
    }

    [GeneratedRegex("^(precision|accuracy|step|increment|tolerance|uncertainty|granularity)")]
    private static partial Regex PrecisionHeading();

    [GeneratedRegex(@"^(1\s?/\s?(10+|16|32|64|128|256|512|1024|4096)|10\s?\^\s?\(?-?[0-9]\)?)$")]
    private static partial Regex FactorForm();

    [GeneratedRegex(@"^0[.,]0*1\s?[\p{L}%°]{1,6}$")]
    private static partial Regex StepForm();

    [GeneratedRegex(@"^(?!1\s?[\p{L}%°])[0-9.,]+\s?[\p{L}%°]{1,6}(/\p{L}+)?$")]
    private static partial Regex WholeStep();
}
