using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds columns that would give wrong values or points if they were passed over, or read by their first word.</summary>
internal static partial class DoubtfulColumns
{
    private const string ScaleRemedy = "Head it 'scale' to multiply by its numbers, or 'divisor' to divide by them";

    /// <summary>What is wrong with leaving a column unused; null if nothing is.</summary>
    public static string? WhyNeeded(string heading, IEnumerable<string> cells, Layout layout)
    {
        var key = Cell.Key(heading);
        var numbers = cells.Select(cell => cell.TrimStart('x', 'X', '×', '*', '/').Split('/')[^1]).Where(Numbers.IsNumber);
        var isScaled = layout.Has(Column.Scale) || layout.Has(Column.Divisor) || layout.Has(Column.Resolution);
        var isMap = layout.Has(Column.Address);
        var remedy = key switch
        {
            _ when isMap && !isScaled && Digits().IsMatch(key) && numbers.Any(number => number != "0") =>
                "Give its effect as a factor such as 0.1 in a column 'scale'",
            _ when isMap && !isScaled && Factor().IsMatch(key) && numbers.Any(number => number != "1") => ScaleRemedy,
            _ when isMap && !layout.Has(Column.UnitId) && Device().IsMatch(key) && numbers.Any() =>
                "Head it 'unit id' if it holds the devices' Modbus addresses",
            _ when !layout.Has(Column.Index) && Index().IsMatch(key) && numbers.Any() => "Head it 'index' if it holds the DNP3 indices",
            _ when Negation().IsMatch(key) && cells.Any(cell => PointWords.Flags.Find(cell) == true) =>
                "States cannot be inverted here; a number's sign is changed by a 'scale' of -1",
            "signed" or "sign" when isMap && cells.Any(cell => PointWords.Flags.Find(cell) == true) =>
                "Say it in the data type, as int16 or uint16, and remove the column",
            _ => null,
        };
        return remedy is null ? null : $"This column is not known, but seems to matter. {remedy}. To leave it out, head it 'note'.";
    }

    /// <summary>What is wrong with the remark in a heading such as <c>Scale (divide by)</c>; null if nothing is.</summary>
    public static string? WhyUnclear(Column column, string heading)
    {
        var bracket = heading.AsSpan().IndexOfAny('(', '[');
        var remark = bracket < 0 ? "" : heading[bracket..];
        return column switch
        {
            Column.Scale when NotAFactor().IsMatch(remark) => $"The remark says that these are not plain factors. {ScaleRemedy}.",
            Column.Length when NotRegisters().IsMatch(remark) => "A length must be in registers. Give it so, or head the column 'note'.",
            Column.Bit when FromOne().IsMatch(remark) => "Bits are numbered from 0, the lowest. Give them so, in a column 'bit'.",
            _ => null,
        };
    }

    [GeneratedRegex("decimals|decimalp|exponent|^dp$")]
    private static partial Regex Digits();

    [GeneratedRegex("(?<!full)scal|^mult|multipli|divi[sd]|factor$|faktor|coeff|weight|^ratio$|magnification|conversion|^lsb$")]
    private static partial Regex Factor();

    [GeneratedRegex("slave|^(modbus)?(unit|device|node|station|server|meter)(id|no|number|addr|address)$|^node$")]
    private static partial Regex Device();

    [GeneratedRegex("(index|idx)(no|number)?$|^dnp.*(point|addr|address|no|number|id)$")]
    private static partial Regex Index();

    [GeneratedRegex("^(invert|invers|negat|activelow)")]
    private static partial Regex Negation();

    [GeneratedRegex(@"div|[/÷^]|exp|power", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotAFactor();

    [GeneratedRegex("byte|octet|char|^.bits?.$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NotRegisters();

    [GeneratedRegex(@"^.1\D")]
    private static partial Regex FromOne();
}
