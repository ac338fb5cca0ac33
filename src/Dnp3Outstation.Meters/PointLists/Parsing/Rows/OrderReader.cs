using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the order of a value's octets. Up to five cells of a row can give it, and they must agree.</summary>
internal static class OrderReader
{
    // Each of the two exchanges is one bit of the enumeration.
    private const WordOrder Words = WordOrder.LowFirst;
    private const WordOrder Octets = WordOrder.HighFirstBytesSwapped;

    /// <summary>What the row says of its order; null if it leaves that to the options.</summary>
    public static WordOrder? Stated(Row row, DataType data, RegisterSource source)
    {
        var words = IsLittle(row[Column.WordOrder]) ? Words : row.Choice(Column.WordOrder, RegisterWords.Orders);
        if (row.IsSet(Column.WordOrder))
        {
            return words;
        }

        var swap = row.Choice(Column.WordSwap, PointWords.Flags);
        var transform = Cell.Key(row[Column.Transform]);
        var isWide = source.Length > 1 && source.Encoding != RegisterEncoding.Text;

        // ">f" and "floatbe" are what tools write by default, and leave the registers' order to another column.
        var inType = data is { Order: WordOrder.HighFirst, OrderIsDefault: true } ? null : data.Order;
        List<(Column Column, WordOrder? Order)> claims =
        [
            (Column.DataType, inType),
            (Column.Transform, transform == "mod10ktrue" ? Words : transform == "mod10kfalse" && swap != true ? WordOrder.HighFirst : null),
            (Column.WordOrder, words),
        ];
        if (isWide && swap == true && (transform == "mod10ktrue" || data is { OrderIsDefault: true, Order: not WordOrder.HighFirst }))
        {
            row.Refuse(Column.WordSwap, "exchanges the registers, and so does the row's data type or transform. It is unclear whether to "
                + "exchange them once or twice.", Column.WordOrder);
        }

        // Where nothing is swapped, a transform or a struct code still has its own order.
        var isNeutral = swap == false && (transform == "mod10ktrue" || (data.OrderIsDefault && inType is not null));
        claims.Add((Column.WordSwap, swap is null || isNeutral ? null : swap.Value ? Words : WordOrder.HighFirst));

        // Beside a word order, a byte order such as "big" is only about the two octets of a register.
        var hasWords = claims.Exists(claim => claim.Order is not null);
        var bytes = hasWords && IsLittle(row[Column.ByteOrder]) ? Octets : row.Choice(Column.ByteOrder, RegisterWords.Orders);
        var isWhole = !hasWords || (bytes & Words) == Words || (words is null && swap is null && Cell.Key(row[Column.ByteOrder]) == "abcd");
        claims.Add((Column.ByteOrder, isWhole ? bytes : null));
        claims.RemoveAll(claim => claim.Order is null);
        if (claims.Count == 0)
        {
            return data.Order;
        }

        if (isWide && claims.FindIndex(claim => (claim.Order & Words) != (claims[0].Order & Words)) is >= 0 and var other)
        {
            row.Refuse(claims[other].Column, $"disagrees with {Cell.Quote(row[claims[0].Column])} on which register comes first.",
                Column.WordOrder);
        }

        return claims.Aggregate(bytes ?? WordOrder.HighFirst, (order, claim) => order | claim.Order!.Value);
    }

    public static WordOrder Unstated(Row row, RegisterSource source)
    {
        if (row.Options.WordOrder is null && source.Length > 1 && source.Encoding != RegisterEncoding.Text && !row.Has(Column.WordOrder)
            && !row.Has(Column.ByteOrder))
        {
            string Option(WordOrder value) => row.Spell(nameof(row.Options.WordOrder), value);
            row.Ask(Column.DataType, "The map does not say which register of a value comes first. "
                + $"For CDAB give {Option(WordOrder.LowFirst)} or, for ABCD, {Option(WordOrder.HighFirst)}");
        }

        return row.Options.WordOrder ?? WordOrder.HighFirst;
    }

    public static bool IsLittle(string text) => Cell.Key(text) is "little" or "littleendian" or "le";
}
