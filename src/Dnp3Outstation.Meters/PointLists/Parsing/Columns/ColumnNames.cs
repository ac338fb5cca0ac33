namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>The one name that settings and reports have for each meaning of a column.</summary>
internal static class ColumnNames
{
    public const string Ignore = "ignore";

    // The first name of a column is its own. The others also say something of its cells.
    private static readonly (string Name, Column Column)[] Names =
    [
        ("type", Column.Type), ("group", Column.Group), ("index", Column.Index), ("name", Column.Name), ("quantity", Column.Quantity),
        ("class", Column.Class), ("variation", Column.Variation), ("event-variation", Column.EventVariation),
        ("deadband", Column.Deadband), ("percent-deadband", Column.PercentDeadband), ("over-threshold", Column.OverThreshold),
        ("under-threshold", Column.UnderThreshold), ("hysteresis", Column.Hysteresis), ("frozen-class", Column.FrozenClass),
        ("frozen-variation", Column.FrozenVariation), ("frozen-event-variation", Column.FrozenEventVariation),
        ("command-class", Column.CommandClass), ("control-codes", Column.Controls), ("select-required", Column.SelectRequired),
        ("text", Column.Text), ("scale", Column.Scale), ("multiplier", Column.Scale), ("divisor", Column.Divisor),
        ("power-of-ten", Column.PowerOfTen), ("decimals", Column.Decimals), ("formula", Column.Transform),
        ("transform", Column.Transform), ("offset", Column.Offset), ("resolution", Column.Resolution), ("unit", Column.Unit),
        ("unit-id", Column.UnitId), ("table", Column.Table), ("function", Column.Table), ("address", Column.Address),
        ("register", Column.Address), ("protocol-address", Column.Address), ("hex-address", Column.Address), ("bit", Column.Bit),
        ("bit-from-1", Column.Bit), ("data-type", Column.DataType), ("signed", Column.Signed), ("registers", Column.Length),
        ("bytes", Column.Length), ("word-order", Column.WordOrder), ("byte-order", Column.ByteOrder), ("word-swap", Column.WordSwap),
        ("invalid-value", Column.InvalidValue), ("roll-over", Column.RollOver), ("falls", Column.Falls), ("max-rate", Column.MaxRate),
        ("access", Column.Access), ("in-class-0", Column.InClass0), ("can-freeze", Column.CanFreeze), ("constant-value", Column.Constant),
        ("value-at-zero", Column.Zero), ("point-roll-over", Column.PointRollOver), ("source-quantity", Column.SourceQuantity),
        ("count-worth", Column.Resolution),
    ];

    private static readonly Dictionary<string, Column> ByKey = Names.ToDictionary(entry => Cell.Key(entry.Name), entry => entry.Column);

    public static IEnumerable<string> All => Names.Select(entry => entry.Name).Append(Ignore);

    public static Column? Find(string name) => ByKey.TryGetValue(Cell.Key(name), out var column) ? column : null;

    public static bool IsIgnore(string name) => Cell.Key(name) == Ignore;

    public static string Of(Column column) => Array.Find(Names, entry => entry.Column == column).Name ?? Cell.Key($"{column}");

    /// <summary>A name as it is listed, however it was typed.</summary>
    public static string Spelled(string name) => Array.Find(Names, entry => Cell.Key(entry.Name) == Cell.Key(name)).Name ?? Ignore;
}
