namespace Dnp3Outstation.Meters.PointLists.Parsing;

internal enum Column
{
    Type,
    Group,
    Index,
    Name,
    Quantity,
    Class,
    Variation,
    EventVariation,
    Deadband,
    PercentDeadband,
    OverThreshold,
    UnderThreshold,
    Hysteresis,
    FrozenClass,
    FrozenVariation,
    FrozenEventVariation,
    CommandClass,
    Controls,
    SelectRequired,
    Text,
    Scale,
    Divisor,
    PowerOfTen,
    Decimals,
    Gain,
    Transform,
    Offset,
    Resolution,
    Unit,
    UnitId,
    Table,
    Address,
    Bit,
    DataType,
    Signed,
    Length,
    WordOrder,
    ByteOrder,
    WordSwap,
    InvalidValue,
    RollOver,
    Falls,
    MaxRate,
    InClass0,
    CanFreeze,
    Constant,
    Zero,
    PointRollOver,
    SourceQuantity,
    Access,
}

/// <summary>One thing that a heading can mean. Where two headings mean the same column, the lower rank has it.</summary>
internal sealed record Meaning(Column Column, int Rank);

/// <summary>The usual headings of each column, and the search for the row that has them.</summary>
internal static class Headings
{
    /// <summary>How many rows, not counting blank ones, may stand above the headings.</summary>
    public const int RowsSearched = 100;

    private const int OtherNameRank = 50;

    // A heading that stands in several lines is settled by the cells below it.
    private static readonly Dictionary<string, List<Meaning>> Known = Build(
        (Column.Type, "pointtype dnp3type dnptype dnp3pointtype dnppointtype objecttype dnp3objecttype dnp3object type kind object "
            + "datatype"),
        (Column.Group, "dnp3group dnpgroup objectgroup staticgroup group object"),
        (Column.Index, "dnp3index dnpindex dnp3pointindex dnppointindex dnp3pointnumber dnppointnumber dnp3address dnpaddress "
            + "pointindex index idx pointnumber pointno dnp3point dnppoint pointid point"),
        (Column.Quantity, "quantity"),
        (Column.Name, "name pointname tag tagname signal variable parameter label point"),
        (Column.Class, "class eventclass dnp3class dnpclass defaultclass defaulteventclass pointclass"),
        (Column.Variation, "variation staticvariation defaultvariation defaultstaticvariation staticvar svariation var"),
        (Column.EventVariation, "eventvariation defaulteventvariation eventvar evariation"),
        (Column.Deadband, "deadband eventdeadband absolutedeadband"),
        (Column.PercentDeadband, "percentdeadband deadbandpercent"),
        (Column.OverThreshold, "overthreshold highthreshold upperthreshold over"),
        (Column.UnderThreshold, "underthreshold lowthreshold lowerthreshold under"),
        (Column.Hysteresis, "hysteresis"),
        (Column.FrozenClass, "frozenclass frozeneventclass"),
        (Column.FrozenVariation, "frozenvariation frozenstaticvariation"),
        (Column.FrozenEventVariation, "frozeneventvariation"),
        (Column.CommandClass, "commandclass commandeventclass"),
        (Column.Controls, "controlcodes controlcode controls"),
        (Column.SelectRequired, "selectrequired requireselect selectbeforeoperate select sbo"),
        (Column.Text, "text"),
        (Column.Scale, "scale scaling scalefactor scalingfactor multiplier multiplicationfactor factor"),
        (Column.Divisor, "divisor divider divideby"),
        (Column.Gain, "gain"),
        (Column.Transform, "transform formula"),
        (Column.PowerOfTen, "poweroften"),
        (Column.Offset, "valueoffset offset"),
        (Column.Resolution, "dnp3resolution dnpresolution countworth resolution"),
        (Column.Unit, "unit units engineeringunits engineeringunit engunits unitofmeasure uom"),
        (Column.UnitId, "unitid modbusunitid modbusunit modbusslaveid modbusslave slaveid slave slaveaddress unitaddress modbusid "
            + "serverid deviceid deviceaddress"),
        (Column.Address, "protocoladdress pduaddress hexaddress addresshex modbusaddress registeraddress startaddress address addr "
            + "pointaddress modbusregister register registernumber startregister reg"),
        (Column.Bit, "bit bitnumber bitoffset startbit"),
        (Column.DataType, "datatype dataformat valuetype format encoding registertype modbustype modbusregister type"),
        (Column.Table, "table modbustable registertable registertype modbustype functioncode modbusfunction fc function objecttype type"),
        (Column.Length, "registers registercount numberofregisters words length size count quantity len"),
        (Column.WordOrder, "wordorder registerorder"),
        (Column.ByteOrder, "byteorder endian endianness"),
        (Column.WordSwap, "mixedendian wordswap swapwords"),
        (Column.InvalidValue, "invalidvalue invalidvalues noreading nanvalue notavailablevalue"),
        (Column.RollOver, "rollover rollsover rolloverat rollovervalue wrapsat"),
        (Column.Falls, "falls mayfall"),
        (Column.MaxRate, "maxrate maximumrate"),
        (Column.InClass0, "inclass0"),
        (Column.CanFreeze, "canfreeze"),
        (Column.Constant, "constantvalue"),
        (Column.Zero, "valueatzero"),
        (Column.PointRollOver, "pointrollover"),
        (Column.SourceQuantity, "sourcequantity"),
        (Column.Access, "access writable writeable rw readwrite"));

    /// <summary>What a heading can mean. A remark in brackets is passed over: <c>Address (hex)</c>.</summary>
    public static IReadOnlyList<Meaning> Meanings(string heading)
    {
        var bracket = heading.AsSpan().IndexOfAny('(', '[');
        var key = Cell.Key(heading.Replace("%", "percent", StringComparison.Ordinal));
        if (bracket > 0 && !Known.ContainsKey(key))
        {
            key = Cell.Key(heading[..bracket]);
        }

        if (Known.TryGetValue(key, out var meanings))
        {
            return meanings;
        }

        return key.EndsWith("name", StringComparison.Ordinal) ? [new(Column.Name, OtherNameRank)]
            : key is "description" or "pointdescription" ? [new(Column.Name, OtherNameRank + 1)]
            : [];
    }

    /// <summary>How many columns a row names; 0 unless they are enough for a list.</summary>
    public static int Score(IReadOnlyList<string> cells, PointListOptions options)
    {
        var (count, essential) = (0, false);
        foreach (var cell in cells)
        {
            var set = options.Columns.FirstOrDefault(entry => cell.Length > 0 && Cell.Key(entry.Key) == Cell.Key(cell)
                && !entry.Key.All(char.IsAsciiDigit)).Value;
            var meanings = set is not null && ColumnNames.Find(set) is { } column ? [new(column, 0)] : Meanings(cell);
            count += meanings.Count > 0 ? 1 : 0;
            essential |= meanings.Any(meaning =>
                meaning.Column is Column.Type or Column.Group or Column.Address or Column.Quantity or Column.Name);
        }

        return essential && count >= 2 ? count : 0;
    }

    public static int BestScore(IEnumerable<IReadOnlyList<string>> rows, PointListOptions options) => rows
        .Where(cells => cells.Any(cell => cell.Length > 0)).Take(RowsSearched).Select(cells => Score(cells, options)).DefaultIfEmpty()
        .Max();

    private static Dictionary<string, List<Meaning>> Build(params ReadOnlySpan<(Column Column, string Headings)> columns)
    {
        Dictionary<string, List<Meaning>> known = [];
        foreach (var (column, headings) in columns)
        {
            var rank = 0;
            foreach (var heading in headings.Split(' '))
            {
                known.TryAdd(heading, []);
                known[heading].Add(new(column, rank++));
            }
        }

        return known;
    }
}
