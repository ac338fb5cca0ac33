namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the columns that copy another device's points: constants, zeros, roll-overs, class 0 and freezes.</summary>
internal static class DeviceColumns
{
    public static ListedPoint Read(Row row, ListedPoint point)
    {
        var type = point.Type;
        bool Applies(Column column, bool applies) => EventReader.Applies(row, column, type, applies);

        var isNumber = type is ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput;
        if (row.Has(Column.SourceQuantity) && (point.Quantity.Standard is not null || point.Source is not null))
        {
            row.Refuse(Column.SourceQuantity, "is not needed in a row with a quantity or an address. Clear the cell.");
        }

        return point with
        {
            Quantity = row.Has(Column.SourceQuantity) ? row[Column.SourceQuantity] : point.Quantity,
            StatedName = row.Name,
            IndexIsStated = row.Has(Column.Index),
            QuantityIsStated = point.Quantity.Standard is not null || point.Source is not null || row.Has(Column.SourceQuantity),
            InClass0 = row.Choice(Column.InClass0, PointWords.Flags),
            CanFreeze = Applies(Column.CanFreeze, type is ListedType.Analog or ListedType.Counter)
                ? row.Choice(Column.CanFreeze, PointWords.Flags)
                : null,
            Zero = Applies(Column.Zero, isNumber) ? row.Real(Column.Zero) ?? 0 : 0,
            Constant = Constant(row, point, isNumber),
            PointRollOver = Applies(Column.PointRollOver, type == ListedType.Counter) ? RollOver(row) : null,
        };
    }

    private static double? Constant(Row row, ListedPoint point, bool isNumber)
    {
        if (!row.Has(Column.Constant))
        {
            return null;
        }

        if (point.Source is not null || point.Scaling != Scaling.None || point.Type == ListedType.OctetString)
        {
            row.Refuse(Column.Constant, "is the point's value, so the row can have no address or scale, and cannot be an octet string.");
            return null;
        }

        return isNumber ? row.Real(Column.Constant)
            : point.Type == ListedType.DoubleBit ? row.Whole(Column.Constant, 0, 3)
            : row.Choice(Column.Constant, PointWords.Flags) == true ? 1 : 0;
    }

    private static long? RollOver(Row row)
    {
        var count = row.Real(Column.PointRollOver);
        if (count is { } given && !(double.IsInteger(given) && given is >= 2 and <= 1L << 32))
        {
            row.Refuse(Column.PointRollOver, "is not allowed. Write the count at which the point is back at 0, from 2 to 4294967296.");
            return null;
        }

        return (long?)count;
    }
}
