using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the factor of a row, from whichever column has it.</summary>
internal static partial class ScaleReader
{
    public static readonly Column[] Factors = [Column.Scale, Column.Divisor, Column.PowerOfTen, Column.Decimals];

    private const int LargestPower = 18;

    private static readonly Column[] Places = [.. Factors, Column.Transform];

    public static bool IsModulo(string transformKey) => transformKey is "mod10k" or "mod10ktrue" or "mod10kfalse";

    public static bool HasFactor(Row row) => Places.Any(row.Has);

    /// <summary>Whether an option gives the row's factor, in place of all that the file says of it.</summary>
    public static bool IsSet(Row row) => Places.Any(row.IsSet);

    /// <summary>Whether the name is that of a register that holds a power of ten, by SunSpec's custom.</summary>
    public static bool NamesAPower(string name) => name.EndsWith("SF", StringComparison.Ordinal)
        || name.EndsWith("_sf", StringComparison.Ordinal);

    /// <summary>Whether the point is an integer register as it stands.</summary>
    public static bool IsUnscaled(ListedPoint point) =>
        point is { Type: ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput, ScaleRegister: null }
        && point.Source is { Encoding: not (RegisterEncoding.Float or RegisterEncoding.FourQuadrantPowerFactor) } source
        && source.Scaling.Factor == point.UnitSize;

    /// <summary>Whether prose says such a thing as "divide by 10", "in tenths", "(x10)" or "in 0.1 V".</summary>
    public static bool MentionsAFactor(string text) => FactorInWords().IsMatch(text);

    /// <summary>The 2 of SMA's format <c>FIX2</c>.</summary>
    public static int? FixedDecimals(string text) => Cell.Key(text) is ['f', 'i', 'x', >= '0' and <= '9' and var n] ? n - '0' : null;

    /// <param name="row">The row.</param>
    /// <param name="source">Its register, if it has one.</param>
    /// <param name="inUnit">The factor in its unit, as in 0.1V.</param>
    public static Formula Read(Row row, RegisterSource? source, double? inUnit)
    {
        var isSet = IsSet(row);
        var stated = Places.Where(column => row.Has(column) && (!isSet || row.IsSet(column)))
            .Select(column => (Column: column, Formula: FormulaOf(row, column, source)))
            .Append((Column.Unit, inUnit is { } step && !isSet ? new(step) : null))
            .Where(cell => cell.Formula is { IsIdentity: false })
            .ToList();
        foreach (var (column, formula) in stated.Skip(1))
        {
            // A formula beside a factor often only spells it out.
            if (column != Column.Transform || formula is not { Offset: 0, Register: null }
                || !Agree(formula.Factor, stated[0].Formula!.Factor))
            {
                row.Refuse(column, "is a second factor in this row, and it is unclear whether both apply. Keep one.", Column.Scale);
            }
        }

        return stated.Count > 0 ? stated[0].Formula! : new(1);
    }

    public static bool Agree(double one, double other) => Math.Abs((one / other) - 1) < 1e-9;

    // 0.1, x0.1, 1/10 or /10
    public static double? Plain(Row row, Column column, string text)
    {
        var parts = Parts(text);
        var factor = parts is [var above, var below]
            ? (above.Length == 0 ? 1 : row.Real(column, above)) / row.Real(column, below)
            : row.Real(column, parts[0]);
        return factor is { } value && IsInRange(row, column, value) ? value : null;
    }

    private static string[] Parts(string text) => text.TrimStart('x', 'X', '×', '*').Split(['/', '÷'], 2, StringSplitOptions.TrimEntries);

    private static bool IsInRange(Row row, Column column, double factor)
    {
        if (Math.Abs(factor) is >= 1e-18 and <= 1e18)
        {
            return true;
        }

        row.Refuse(column, "cannot be a factor. Write one between 1e-18 and 1e18, or leave it blank for 1.");
        return false;
    }

    private static Formula? FormulaOf(Row row, Column column, RegisterSource? source)
    {
        var text = row[column];
        if (column == Column.Transform)
        {
            return IsModulo(Cell.Key(text)) ? null : Expression(row, column);
        }

        var isPlain = Parts(text) is var parts && Numbers.IsNumber(parts[^1]) && (parts[0].Length == 0 || Numbers.IsNumber(parts[0]));
        if (!isPlain && source is not null && column != Column.Decimals && row.Others(text).Count > 0)
        {
            return InRegister(row, column);
        }

        if (column is Column.PowerOfTen or Column.Decimals)
        {
            return row.Whole(column, -LargestPower, LargestPower) is { } power
                ? new(Math.Pow(10, column == Column.Decimals ? -power : power))
                : null;
        }

        if (column == Column.Scale && source is not null && !IsClear(row))
        {
            return null;
        }

        var formula = !isPlain ? Expression(row, column) : Plain(row, column, text) is { } factor ? new(factor) : null;
        if (column == Column.Divisor && formula is not null && (Formula.MentionsTheValue(text) && !isPlain || formula.Register is not null))
        {
            row.Refuse(column, "is a formula, not a number to divide by.");
            return null;
        }

        return column == Column.Divisor && formula is not null ? new(1 / formula.Factor) : formula;
    }

    private static Formula? Expression(Row row, Column column)
    {
        var formula = Formula.Parse(row[column], row.Numbers);
        if (formula is null)
        {
            row.Refuse(column, column == Column.Transform
                ? "is not a transform that can be read. A factor and an offset can, such as x/10 or (x-500)*0.1, but no condition."
                : "is not a number. Write one such as 10 or 0.5.");
        }

        return formula is not null && IsInRange(row, column, formula.Factor) ? formula : null;
    }

    private static Formula? InRegister(Row row, Column column)
    {
        var layout = row.Layout;
        FactorKind? kind = column switch
        {
            Column.Divisor => FactorKind.Divisor,
            Column.Scale when layout.IsSet(column) || row.IsSet(column) => FactorKind.Multiplier,
            Column.Scale when !NamesAPower(row[column]) => null,
            _ => FactorKind.PowerOfTen,
        };
        if (kind is null)
        {
            row.Ask(column, $"{Cell.Quote(row[column])} names a register, and does not say how that scales this one. "
                + HeadingChecks.FactorChoice(layout, layout.Place(column)));
        }

        return kind is { } known ? new(1) { Register = row[column], Kind = known } : null;
    }

    // Under the same heading one maker multiplies by 10, the next divides by it, and SunSpec gives a power of ten.
    private static bool IsClear(Row row)
    {
        var (layout, text) = (row.Layout, row[Column.Scale]);
        var place = layout.Place(Column.Scale);

        // Makers write *10 as often for "the register holds the value times 10" as for "multiply the register by 10".
        var number = Parts(text) is [[not '-', ..] only] ? only : text;
        if (layout.IsSet(Column.Scale) || row.IsSet(Column.Scale) || place < 0
            || row.Numbers.Parse(number, out _) is not { } factor || factor == 1 || !double.IsInteger(factor))
        {
            return true;
        }

        if (factor is 0 or (<= -2 and >= -9))
        {
            row.Ask(Column.Scale, factor == 0
                ? "0 cannot be a factor. If it stands for no scale, give "
                    + row.Spell($"{nameof(row.Options.Cells)}.scale@{place + 1}~{text}", 1)
                    + $" or, if these are powers of ten, {layout.Remedy(place, "power-of-ten")}"
                : $"{Cell.Quote(text)} could be a factor or a power of ten. To multiply by it, give {layout.Remedy(place, "multiplier")} "
                    + $"or, if these are powers of ten, {layout.Remedy(place, "power-of-ten")}");
            return false;
        }

        var key = Cell.Key(layout.Heading(Column.Scale));
        if (!key.Contains("multipl", StringComparison.Ordinal) && !(key == "scale" && layout.IsInOurWords))
        {
            row.Doubt(Column.Scale, $"The register is multiplied by {Cell.Quote(text)} here, but makers also mean a divisor or a power of "
                + $"ten by this heading. {HeadingChecks.FactorChoice(layout, place)}");
        }

        return true;
    }

    [GeneratedRegex(
        """
        (divided?|multipl(y|ied)|scaled)\s(\w+\s){0,2}by\s[0-9] | \b(tenths|hundredths|thousandths)\b
        | (^|[(\[]|\b(in|of|units?:?)\s) 0[.,]0*(1|25|5)\s?[\p{L}%°]{1,6}([)\].,;]|$)
        | [\s(\[][x×*/÷]\s?(10{1,4}|0[.,]0*1)([)\]]|$)
        """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex FactorInWords();
}
