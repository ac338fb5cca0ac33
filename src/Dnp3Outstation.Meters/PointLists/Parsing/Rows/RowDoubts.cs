using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds the second readings of a map that show only when its rows are seen together.</summary>
internal static partial class RowDoubts
{
    public static void Find(Layout layout, List<(Row Row, ListedPoint Point)> rows)
    {
        var mapped = rows.FindAll(each => each.Point.Source is not null);
        CheckBareAddress(layout, mapped);
        CheckBlanks(mapped, Column.UnitId, "the meter's own unit is read", (above, here) => true, _ => "none");
        CheckBlanks(mapped, Column.Table, "the default table is read", (above, here) => above.Table != here.Table && !here.IsInBitTable,
            here => here.Table == RegisterTable.InputRegisters ? "input" : "holding");
        CheckBlanks(mapped, Column.DataType, "uint16 is read",
            (above, here) => here is { Encoding: RegisterEncoding.Unsigned, Bits: 16 } && above is { Bits: >= 16 }
                && above.Encoding is RegisterEncoding.TwosComplement or RegisterEncoding.Float,
            _ => "uint16");
        CheckBlankTypes(rows);
        CheckWords(mapped);
        CheckHalves(mapped);
        CheckIdleScaleRegisters(mapped);
    }

    // Beside a data type it is read as a Modbus address, and the points are numbered in their order. For a breaker that is no small slip.
    private static void CheckBareAddress(Layout layout, List<(Row Row, ListedPoint Point)> rows)
    {
        var moved = rows.FindAll(each => each.Row[Column.Address] != $"{each.Point.Index}");
        if (!HeadingChecks.MayBeIndices(layout) || moved.Count == 0 || rows[0].Row.Options.HasModbusLine == true
            || rows.Exists(each => each.Point.TableIsStated))
        {
            return;
        }

        var row = moved[0].Row;
        var message = "This could be the point's DNP3 index or a Modbus address. As an address, it leaves the points numbered in the order "
            + $"of their rows. For an address give {layout.Remedy(Column.Address, "register")} or, for the index, "
            + layout.Remedy(Column.Address, "index");
        if (row.Options.HasModbusLine == false
            && rows.Exists(each => each.Point.Type is ListedType.BinaryOutput or ListedType.AnalogOutput))
        {
            row.Ask(Column.Address, message);
        }
        else
        {
            row.Doubt(Column.Address, message);
        }
    }

    // A cell that was merged downwards is saved as CSV in its first row alone.
    private static void CheckBlanks(
        List<(Row Row, ListedPoint Point)> rows, Column column, string assumed, Func<RegisterSource, RegisterSource, bool> differ,
        Func<RegisterSource, string> meant)
    {
        RegisterSource? above = null;
        foreach (var (row, point) in rows)
        {
            if (row.Raw(column).Length > 0)
            {
                above = row.Has(column) && !row.IsSet(column) ? point.Source : null;
            }
            else if (above is not null && differ(above, point.Source!) && !(column == Column.Table && point.TableIsStated))
            {
                var name = ColumnNames.Of(column);
                row.Doubt(column, $"This is blank below a cell that is not, and {assumed}. If that is right, give "
                    + $"{row.Spell($"{nameof(row.Options.Defaults)}.{name}", meant(point.Source!))} "
                    + $"or, if a blank means the same as above, {row.Spell(nameof(row.Options.FillDown), name)}");
            }
        }
    }

    // The same for a type, where the blank would make an input of an output, and move the outputs below it.
    private static void CheckBlankTypes(List<(Row Row, ListedPoint Point)> rows)
    {
        ListedType? above = null;
        foreach (var (row, point) in rows)
        {
            if (row.Raw(Column.Type).Length > 0)
            {
                above = row.Has(Column.Type) && !row.IsSet(Column.Type) ? point.Type : null;
            }
            else if (above is not null && above != point.Type && point.Quantity.Standard is null && !row.Has(Column.Group))
            {
                row.Doubt(Column.Type, "This is blank below a cell that is not, and the register gives the type. If that is right, give "
                    + $"{row.Spell($"{nameof(row.Options.Defaults)}.type", "none")} "
                    + $"or, if a blank means the same as above, {row.Spell(nameof(row.Options.FillDown), "type")}");
            }
        }
    }

    // Voltage (x10), or a unit of "tenths of a volt".
    private static void CheckWords(List<(Row Row, ListedPoint Point)> rows)
    {
        foreach (var (row, point) in rows.Where(each => ScaleReader.IsUnscaled(each.Point) && !ScaleReader.IsSet(each.Row)))
        {
            var inName = row.Names.FirstOrDefault(ScaleReader.MentionsAFactor);
            if ((inName ?? (ScaleReader.MentionsAFactor(point.Unit) ? point.Unit : null)) is { } text)
            {
                row.Doubt(inName is null ? Column.Unit : Column.Name,
                    $"{Cell.Quote(text)} mentions a factor, and the register is served unscaled. To multiply it, give "
                    + $"{row.Correction(Column.Scale, "FACTOR")} or, if that is right, {row.Correction(Column.Scale, "1")}");
            }
        }
    }

    private static void CheckHalves(List<(Row Row, ListedPoint Point)> rows)
    {
        foreach (var (first, second) in rows.Zip(rows.Skip(1)))
        {
            if (first.Point.Source is not { Bits: 16 } one || second.Point.Source is not { Bits: 16 } other
                || other.Address != one.Address + 1 || second.Row.Number != first.Row.Number + 1 || first.Row.IsSet(Column.DataType)
                || first.Row.Names.FirstOrDefault(name => second.Row.Names.Any(next => AreHalves(name, next))) is not { } half)
            {
                continue;
            }

            var row = first.Row;
            var isLowFirst = Cell.Key(Half().Match(half).Value) is ['l', ..];
            var type = (isLowFirst ? other : one).Encoding == RegisterEncoding.TwosComplement ? "int32" : "uint32";
            row.Doubt(Column.Name,
                $"{Cell.Quote(half)} and the next row seem to be the halves of one number, and each is served by itself. "
                + $"If that is right, give {row.Correction(Column.DataType, ColumnAccount.TypeName(one))} or, to join them, "
                + $"{row.Correction(Column.DataType, type)} {row.Correction(Column.WordOrder, isLowFirst ? "CDAB" : "ABCD")} "
                + row.Spell(nameof(row.Options.Skip), Report.NextRows));
        }
    }

    private static bool AreHalves(string one, string other) => one != other && Half().IsMatch(one) && Half().IsMatch(other)
        && Half().Replace(one, "") == Half().Replace(other, "");

    private static void CheckIdleScaleRegisters(List<(Row Row, ListedPoint Point)> rows)
    {
        if (rows.Exists(each => each.Point.ScaleRegister is not null))
        {
            return;
        }

        foreach (var (row, _) in rows.Where(each => Cell.Key(each.Row[Column.DataType]) == "sunssf"
            || each.Row.Names.Any(name => name.EndsWith("_SF", StringComparison.OrdinalIgnoreCase))))
        {
            row.Doubt(Column.Name, $"{Cell.Quote(row.Name)} seems to hold the scale of other rows, and none uses it. Name those with "
                + $"{row.Spell($"{nameof(row.Options.Cells)}.power-of-ten@ROWS", "NAME")} or, if it is not needed, give "
                + row.Spell(nameof(row.Options.Skip), Report.TheseRows));
        }
    }

    [GeneratedRegex(@"[ _(]+([HL]|(?i:hi|lo|msw|lsw|(high|low|upper|lower)[ _]?(word|16 ?bits?)))\)?$")]
    private static partial Regex Half();
}
