using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Says how each column was read, with one of its cells as an example.</summary>
internal static class ColumnAccount
{
    private static readonly string[] Orders = ["ABCD", "CDAB", "BADC", "DCBA"];

    public static IEnumerable<PointListColumn> Of(Layout layout, List<(Row Row, ListedPoint Point)> rows, string sheet)
    {
        var valid = rows.FindAll(each => !each.Row.HasFailed);
        var unused = layout.Unused.ToHashSet();
        for (var place = 0; place < layout.Width; place++)
        {
            var (column, setting) = (layout.ColumnAt(place), layout.SettingAt(place));
            if (column is not null || setting is not null || unused.Contains(place))
            {
                var meaning = column is { } known ? setting ?? ColumnNames.Of(known) : "";
                yield return new(place + 1, layout.HeadingLine[place], meaning)
                {
                    Sheet = sheet,
                    IsSet = setting is not null,
                    Example = Example(layout, place, column, valid),
                };
            }
        }

        foreach (var column in Enum.GetValues<Column>().Where(column => layout.Has(column) && layout.Place(column) < 0))
        {
            yield return new(0, "", ColumnNames.Of(column)) { Sheet = sheet, IsSet = true, Example = Example(layout, -1, column, valid) };
        }
    }

    public static string TableName(RegisterTable table) => table switch
    {
        RegisterTable.Coils => "coil",
        RegisterTable.DiscreteInputs => "discrete input",
        RegisterTable.HoldingRegisters => "holding register",
        _ => "input register",
    };

    public static string TypeName(RegisterSource source) => source.Encoding switch
    {
        RegisterEncoding.Unsigned => $"uint{source.Bits}",
        RegisterEncoding.TwosComplement => $"int{source.Bits}",
        RegisterEncoding.SignAndMagnitude => $"sign and magnitude in {source.Bits} bits",
        RegisterEncoding.Float => $"float{source.Bits}",
        RegisterEncoding.Boolean => "bool",
        RegisterEncoding.Text => $"text in {source.Length} registers",
        RegisterEncoding.FourQuadrantPowerFactor => "four-quadrant power factor",
        _ => "mod10k",
    };

    public static string OrderName(WordOrder order) => Orders[(int)order];

    private static string Example(Layout layout, int place, Column? column, List<(Row Row, ListedPoint Point)> rows)
    {
        // A cell that changes something says more than a 1 or a 0.
        string Text(Row row) => place >= 0 ? row.At(place) : row.Raw(column!.Value);
        var filled = rows.Where(each => !Cell.IsNothing(Text(each.Row)) && !(place >= 0 && column is { } set && each.Row.IsSet(set)));
        var (row, point) = filled.Where(each => Text(each.Row) is not ("0" or "1")).Concat(filled).FirstOrDefault();
        if (row is null)
        {
            return layout.Lines.Select(line => line[place]).FirstOrDefault(text => text.Length > 0) is { } cell ? Cell.Quote(cell) : "";
        }

        return Cell.Quote(Text(row)) + (Effect(column, point) is { } effect ? $" is {effect}" : "");
    }

    private static string? Effect(Column? column, ListedPoint point) => (column, point.Source) switch
    {
        (Column.Type or Column.Group or Column.Index, _) => $"{PointWords.NameOf(point.Type)} {point.Index}",
        (Column.Address, { } source) => $"{TableName(source.Table)} {source.Address}",
        (Column.Table, { } source) => $"read with function {(int)source.Table}",
        (Column.DataType, { } source) => TypeName(source),
        (Column.WordOrder or Column.ByteOrder or Column.WordSwap, { } source) => OrderName(source.Order),
        (Column.Access, { } source) => source.Writable ? "written by a master" : "never written",
        (Column.Scale or Column.Divisor or Column.PowerOfTen or Column.Decimals or Column.Transform or Column.Offset, _) => Sum(point),
        (Column.Unit, not null) => $"{Sum(point)} {point.Unit}".TrimEnd(),
        _ => null,
    };

    private static string Sum(ListedPoint point)
    {
        var scaling = point.Source?.Scaling.Times(1 / point.UnitSize) ?? point.Scaling;
        var other = point.ScaleRegister is not { } scale ? "" : scale.Kind switch
        {
            FactorKind.PowerOfTen => $" * 10^(register {scale.Source.Address})",
            FactorKind.Divisor => $" / (register {scale.Source.Address})",
            _ => $" * (register {scale.Source.Address})",
        };
        var offset = scaling.Offset == 0
            ? ""
            : scaling.Offset.ToString(" + 0.############; - 0.############", CultureInfo.InvariantCulture);
        var factor = scaling.Factor == 1 && other.Length > 0 ? "" : string.Create(CultureInfo.InvariantCulture, $" * {scaling.Factor:G12}");
        return $"{(point.Source is null ? "value" : "register")}{factor}{other}{offset}";
    }
}
