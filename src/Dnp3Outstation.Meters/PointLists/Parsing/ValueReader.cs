using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads a row's scale, offset, unit and resolution.</summary>
internal static partial class ValueReader
{
    public static bool IsModulo(string transformKey) => transformKey is "mod10k" or "mod10ktrue" or "mod10kfalse";

    public static ListedPoint Read(Row row, ListedPoint point, QuantityInfo? standard)
    {
        var (step, unit) = ReadUnit(row);
        var resolution = Factor(row, Column.Resolution, row[Column.Resolution]);
        if (point.Source is not null && resolution is not null && !row.Has(Column.Scale) && !row.Has(Column.Divisor)
            && !row.Has(Column.Transform) && step is null && resolution != 1)
        {
            row.Fail(Column.Resolution, "This could be the worth of one count of the register, or of the DNP3 point. "
                + "For the register, head the column 'scale'; for the point, add a column 'scale' with 1 in it.");
        }

        // SunSpec's "scale factor" is a power of ten.
        if (point.Source is not null && row[Column.Scale] is ['-', >= '2' and <= '9'])
        {
            row.Refuse(Column.Scale, "could be a factor or a power of ten. Write a factor as x-2, and a power as 0.01.");
        }

        // 0.1V is the worth of one count: of the register if there is one, and otherwise of the point.
        var scale = OnlyOne(
            row,
            (Column.Scale, Factor(row, Column.Scale, row[Column.Scale])),
            (Column.Divisor, 1 / Factor(row, Column.Divisor, row[Column.Divisor])),
            (Column.Transform, IsModulo(Cell.Key(row[Column.Transform])) ? null : Factor(row, Column.Transform, row[Column.Transform])),
            (Column.Unit, point.Source is null ? null : step));
        resolution = OnlyOne(row, (Column.Resolution, resolution), (Column.Unit, point.Source is null ? step : null));
        var scaling = new Scaling(scale, row.Real(Column.Offset) ?? 0);
        if (point.Type is not (ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput))
        {
            if (scaling != Scaling.None || resolution != 1)
            {
                row.Fail(Column.Scale, $"A point of type {PointWords.NameOf(point.Type)} cannot be scaled. "
                    + "Clear its scale, offset and resolution.");
            }

            return point;
        }

        if (resolution < 0)
        {
            row.Fail(Column.Resolution, "A resolution cannot be negative. To change the sign, use the scale.");
        }

        if (point.Source is null && scale != 1)
        {
            row.Note(Column.Scale, "The meter's value is multiplied by this. "
                + "If it is the master that multiplies, head the column 'resolution'.");
        }

        var size = standard is null ? 1 : UnitSize(row, unit, standard);
        point = point with { Unit = unit, UnitSize = size, Resolution = resolution.Value };
        return point.Source is { } source
            ? point with { Source = source with { Scaling = scaling.Times(size) } }
            : point with { Scaling = scaling };
    }

    private static (double? Step, string Unit) ReadUnit(Row row)
    {
        var text = row[Column.Unit];
        var (number, unit) = Numbers.SplitUnit(text is ['x' or '×' or '*', >= '0' and <= '9', ..] ? text[1..] : text);
        if (OtherFactor().IsMatch(text) && text is not ['x' or '×' or '*', >= '0' and <= '9', ..])
        {
            if (!row.Has(Column.Scale) && !row.Has(Column.Divisor) && !row.Has(Column.Transform) && !row.Has(Column.Resolution))
            {
                row.Refuse(Column.Unit, "seems to hold a factor. Write what one count is worth, as 0.1V, or fill in a column 'scale'.");
            }

            return (null, text);
        }

        if (!Numbers.IsNumber(number) || unit is ['/', ..])
        {
            return (null, text);
        }

        if (unit.Length == 0 && number != "1" && number.All(char.IsAsciiDigit))
        {
            row.Refuse(Column.Unit, "is not a unit such as V or kWh. "
                + "Head the column 'unit id' if it holds Modbus units, or move a factor to 'scale'.");
            return (null, "");
        }

        return (Factor(row, Column.Unit, number), unit);
    }

    // 0.1, x0.1, 1/10, /10 or scale(0.1)
    private static double? Factor(Row row, Column column, string text)
    {
        if (text.Length == 0)
        {
            return null;
        }

        text = text.StartsWith("scale(", StringComparison.OrdinalIgnoreCase) && text.EndsWith(')')
            ? text[6..^1]
            : text.TrimStart('x', 'X', '×', '*');
        var parts = text.Split(['/', '÷'], 2, StringSplitOptions.TrimEntries);
        if (column == Column.Transform && !Numbers.IsNumber(parts[^1]))
        {
            row.Refuse(column, "is not a transform that is known. Write scale(0.1), mod10k(True) or mod10k(False).");
            return null;
        }

        var factor = parts is [var above, var below]
            ? (above.Length == 0 ? 1 : row.Real(column, above)) / row.Real(column, below)
            : row.Real(column, parts[0]);
        if (factor is { } value && Math.Abs(value) is not (>= 1e-18 and <= 1e18))
        {
            row.Refuse(column, "cannot be a factor. Write one between 1e-18 and 1e18, or leave it blank for 1.");
            return null;
        }

        return factor;
    }

    private static double OnlyOne(Row row, params ReadOnlySpan<(Column Column, double? Factor)> cells)
    {
        double found = 1;
        foreach (var (column, factor) in cells)
        {
            if (factor is not (null or 1) && found != 1)
            {
                row.Refuse(column, "is a second factor in this row, and it is unclear whether both apply. Keep one.");
            }

            found = factor is null or 1 ? found : factor.Value;
        }

        return found;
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

    // V/10, 1/10 V, V x 10, V (0.1), 10^-2 kWh, 10-2 kWh, 1e-2 kWh. Makers mean opposite things by the same form.
    [GeneratedRegex(@"[*×xX/÷(]\s?(10+|0[.,]0*1)(?![0-9])|10\s?(\^|\*\*|[⁻¹²³⁶]|-[1-6](?![0-9]))|^[0-9.,]+[eE][-+]?[0-9]")]
    private static partial Regex OtherFactor();
}
