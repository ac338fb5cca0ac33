using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads a row's scale, offset, unit and resolution.</summary>
internal static partial class ValueReader
{
    /// <param name="row">The row.</param>
    /// <param name="point">What has been read of it.</param>
    /// <param name="standard">Its quantity.</param>
    /// <param name="sources">Reads the row that holds its scale, if another does.</param>
    public static ListedPoint Read(Row row, ListedPoint point, QuantityInfo? standard, SourceReader? sources)
    {
        // Tools that export a map fill in a factor for every row, text too.
        if (point is { Type: ListedType.OctetString, Source: not null })
        {
            return point;
        }

        // 0.1V is the worth of one count: of the register if there is one, and otherwise of the point.
        var (step, unit) = ReadUnit(row);
        var resolution = ReadResolution(row, point, step);
        var formula = ScaleReader.Read(row, point.Source, point.Source is null ? null : step);
        var scaling = new Scaling(formula.Factor, ReadOffset(row, formula));
        if (point.Type is not (ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput))
        {
            if (scaling != Scaling.None || resolution != 1 || formula.Register is not null)
            {
                row.Fail(Column.Scale, $"A point of type {PointWords.NameOf(point.Type)} cannot be scaled. "
                    + "Clear its scale, offset and resolution.");
            }

            return point;
        }

        if (point.Source is null && formula.Factor != 1 && !IsOfPoint(row))
        {
            row.Note(Column.Scale, "The meter's value is multiplied by this. "
                + "If it is the master that multiplies, head the column 'resolution'.");
        }

        var size = standard is null ? 1 : UnitSize(row, unit, standard);
        point = point with { Unit = unit, UnitSize = size, Resolution = resolution };
        point = formula.Register is null ? point : WithScaleRegister(row, point, formula, sources);
        return point.Source is { } source
            ? point with { Source = source with { Scaling = scaling.Times(size) } }
            : point with { Scaling = scaling };
    }

    private static double ReadResolution(Row row, ListedPoint point, double? step)
    {
        var stated = (row.Has(Column.Resolution) ? ScaleReader.Plain(row, Column.Resolution, row[Column.Resolution]) : null) ?? 1;
        if (point.Source is not null && stated != 1 && step is null && !ScaleReader.HasFactor(row) && !row.IsSet(Column.Resolution)
            && row.Layout.Place(Column.Resolution) >= 0 && !row.Layout.IsSet(Column.Resolution) && !IsOfPoint(row))
        {
            row.Ask(Column.Resolution, "This could be the value of one count of the register, or of the DNP3 point. For the point, give "
                + $"{row.Layout.Remedy(Column.Resolution, "resolution")} or, for the register, "
                + row.Layout.Remedy(Column.Resolution, "scale"));
        }

        var inUnit = point.Source is null ? step ?? 1 : 1;
        if (stated != 1 && inUnit != 1)
        {
            row.Refuse(Column.Unit, "is a second factor in this row, and it is unclear whether both apply. Keep one.");
        }

        if (stated * inUnit < 0 && !IsOfPoint(row))
        {
            row.Fail(Column.Resolution, "A resolution cannot be negative. To change the sign, use the scale.");
        }

        return stated * inUnit;
    }

    // This heading leaves no doubt of whose factor it is, so it may be negative too.
    private static bool IsOfPoint(Row row) => Cell.Key(row.Layout.Label(Column.Resolution)) == "countworth";

    private static double ReadOffset(Row row, Formula formula)
    {
        var offset = row.Real(Column.Offset) ?? 0;
        if (offset != 0 && formula.Offset != 0 && !ScaleReader.Agree(offset, formula.Offset))
        {
            row.Refuse(Column.Offset, "is not the offset of the row's formula, and it is unclear whether both apply. Keep one.");
        }

        return offset != 0 ? offset : formula.Offset;
    }

    private static ListedPoint WithScaleRegister(Row row, ListedPoint point, Formula formula, SourceReader? sources)
    {
        var column = ScaleReader.Factors.FirstOrDefault(column => row[column] == formula.Register, Column.Transform);
        var others = row.Others(formula.Register!);
        if (point.Source is not { } source || others is not [var other] || other.Number == row.Number)
        {
            row.Refuse(column, others.Count > 1 ? "takes its scale from a name that several rows have. Name just one."
                : "takes its scale from a register that is not in the map.");
            return point;
        }

        if (sources!.ReadScale(other) is not { IsInBitTable: false, Encoding: not RegisterEncoding.Text } scale
            || scale.Unit != source.Unit)
        {
            row.Refuse(column, $"takes its scale from row {other.Number}, which is not a plain number of the same unit.");
            return point;
        }

        if (source.Writable)
        {
            row.Ask(column, "A value whose scale is in another register cannot be written. "
                + $"To write nothing, give {row.Spell(nameof(row.Options.ReadOnly), "true")}");
        }

        // Once it has been scaled by another register, all ones cannot be told from a reading.
        ulong[] allOnes = source is { Encoding: RegisterEncoding.Unsigned, Bits: >= 16 } ? [ulong.MaxValue >> (64 - source.Bits)] : [];
        return point with { ScaleRegister = new(scale, formula.Kind), InvalidContents = [.. point.InvalidContents, .. allOnes] };
    }

    private static (double? Step, string Unit) ReadUnit(Row row)
    {
        var text = row[Column.Unit];
        var hasSign = text is ['x' or '×' or '*', >= '0' and <= '9', ..];
        var (number, unit) = Numbers.SplitUnit(hasSign ? text[1..] : text);
        var isStated = ScaleReader.HasFactor(row) || row.Has(Column.Resolution);
        if (Legend().IsMatch(text))
        {
            return (null, "");
        }

        if (OtherFactor().IsMatch(text) && !hasSign)
        {
            if (!isStated)
            {
                row.Refuse(Column.Unit, "seems to hold a factor. Write what one count is worth, as 0.1V, or fill in a column 'scale'.");
            }

            return (null, text);
        }

        if (!Numbers.IsNumber(number) || unit is ['/', ..] || ScaleReader.IsSet(row))
        {
            return (null, Numbers.IsNumber(number) && unit is not ['/', ..] ? unit : text);
        }

        var isWhole = number.All(char.IsAsciiDigit);
        if (unit.Length == 0 && number != "1" && isWhole)
        {
            row.Refuse(Column.Unit, "is not a unit such as V or kWh. "
                + "Head the column 'unit id' if it holds Modbus units, or move a factor to 'scale'.");
            return (null, "");
        }

        // "2 Stop" and "16 bit" are not steps, and "01.V" is a slip.
        var isStep = hasSign || number == "1" || (number is ['0', >= '0' and <= '9', ..] ? false
            : !isWhole || Units.IsKnown(unit) || (number.TrimEnd('0') == "1" && unit.All(char.IsLetter)));
        if (!isStep)
        {
            row.Refuse(Column.Unit, "starts with a number that may or may not be a factor. Write what one count is worth, as 0.1V.");
            return (null, "");
        }

        if (text is "100%" or "100 %" && row.Layout.Place(Column.Unit) >= 0 && !row.Layout.IsSet(Column.Unit))
        {
            row.Doubt(Column.Unit, "One count is taken to be worth 100%. If that is so, give "
                + $"{row.Layout.Remedy(Column.Unit, "unit")} or, if it is the full scale, {row.Correction(Column.Unit, "%")}");
        }

        // 230V may be a rating, "10 Hand" a state, and 0.1V/0.01V depends on the meter.
        var isPlainStep = hasSign || (!FurtherNumber().IsMatch(unit)
            && (!isWhole || number == "1" || (number.TrimEnd('0') == "1" && Units.IsKnown(unit))));
        if (!isPlainStep && row.Layout.Place(Column.Unit) >= 0 && !row.IsSet(Column.Unit))
        {
            row.Doubt(Column.Unit, $"{Cell.Quote(text)} is read as the value of one count, but may be a rating or a state. If that is "
                + $"right, give {row.Correction(Column.Unit, "x" + text)} or, if not, {row.Correction(Column.Unit, "none")}");
        }

        return (ScaleReader.Plain(row, Column.Unit, number), unit);
    }

    private static double UnitSize(Row row, string unit, QuantityInfo standard)
    {
        if (Units.SizeOf(unit, standard) is { } size)
        {
            return size;
        }

        var remedy = standard.Unit is "" or "%" ? "Leave it blank"
            : $"Write {standard.Unit}, or that with m, k, M or G before it in the right case for milli or mega";
        row.Refuse(Column.Unit, $"is not a unit of {standard.Quantity}. {remedy}. If the row is not that quantity, rename it.");
        return 1;
    }

    // 4=Hand;5=Auto, 1: on, 2 - Stop, 4 Hand 5 Auto; ranges such as 0.5~1.0 and 4 to 20 mA; and choices such as 5A/1A and 50/60 Hz.
    [GeneratedRegex(
        """
        ^-?([0-9]+([.,][0-9]+)?|0x[0-9a-fA-F]+)\s?([=:~→…–]|-\s?\p{L}|to\s)
        | ^-?([0-9]+|0x[0-9a-fA-F]+)\s?\(?\p{L}{2,}[^0-9(]*[\s,;/|][0-9]+\s?[-=:(]?\s?\p{L}{2}
        | ^(?!10*(?![0-9]))[0-9]+\s?\p{L}*\s?([/;|]|,\s|or\s)\s?[0-9]+\s?\p{L}
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Legend();

    [GeneratedRegex(@"^[^(\[]*(?<![\p{L}^0-9])[0-9]")]
    private static partial Regex FurtherNumber();

    // V/10, 1/10 V, V x 10, V (0.1), 10^-2 kWh, 10-2 kWh, 1e-2 kWh. Makers mean opposite things by the same form.
    [GeneratedRegex(@"[*×xX/÷(]\s?(10+|0[.,]0*1)(?![0-9])|10\s?(\^|\*\*|[⁻¹²³⁶]|-[1-6](?![0-9]))|^[0-9.,]+[eE][-+]?[0-9]")]
    private static partial Regex OtherFactor();
}
