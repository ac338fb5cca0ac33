using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads how a row's count behaves: where it rolls over, whether it falls, and how fast it can rise.</summary>
internal static class CountReader
{
    private static readonly Column[] Columns = [Column.RollOver, Column.Falls, Column.MaxRate];

    public static ListedPoint Read(Row row, ListedPoint point)
    {
        if (point.Type != ListedType.Counter && point.Quantity.Standard?.Kind != QuantityKind.Counter)
        {
            var given = Columns.Where(column => row.Has(column) && row[column] != row.Layout.Default(column));
            foreach (var column in given.Where(column => PointWords.Flags.Find(row[column]) != false))
            {
                row.Note(column, "This applies only to counters, and is not used here.");
            }

            return point;
        }

        // The cells are in the row's unit, as a deadband is; the point carries them in the unit that the meter publishes.
        var size = point.UnitSize / Math.Abs(point.Scaling.Factor);
        var rollOver = Amount(row, Column.RollOver) * size;
        var isNet = row[Column.Falls].Equals("net", StringComparison.OrdinalIgnoreCase);
        var falls = isNet ? null : row.Choice(Column.Falls, PointWords.Flags);
        return point with
        {
            RollOver = rollOver is { } span && point.Source is { } source ? Completed(row, span, source) : rollOver,
            Falls = falls == true,
            Source = point.Source is null ? null : point.Source with { IsNet = isNet || falls is not null ? isNet : null },
            MaxRate = Amount(row, Column.MaxRate) * size,
        };
    }

    // Lists fill such columns with 0, yes or no, which state no amount.
    private static double? Amount(Row row, Column column)
    {
        if (row[column] != "1" && PointWords.Flags.Find(row[column]) is not null)
        {
            return null;
        }

        if (row.Has(column) && !row[column].Any(char.IsAsciiDigit))
        {
            row.Doubt(column,
                $"{Cell.Quote(row[column])} is not an amount, and is not used. If that is right, give {row.Correction(column, "0")}");
            return null;
        }

        var amount = row.Real(column);
        if (amount < 0)
        {
            row.Refuse(column, "is negative. Write an amount in the row's unit.");
        }

        return amount > 0 ? amount : null;
    }

    // Makers give the last count, 999999 or 65535, as often as the one after it.
    private static double Completed(Row row, double span, RegisterSource source)
    {
        var step = Math.Abs(source.Scaling.Factor);
        var next = Math.Round(span / step) + 1;
        if (next < 100 || !(double.IsPow2(next) || next == Math.Pow(10, Math.Round(Math.Log10(next)))) || next > 1e15)
        {
            return span;
        }

        row.Note(Column.RollOver, "This is read as the last count before 0.");
        return new Scaling(step).Apply(next);
    }
}
