using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds headings under which no row should be read: those that are missing, unclear, or unknown and seem to matter.</summary>
internal sealed partial class HeadingChecks(Layout layout, Report report)
{
    /// <summary>Whether the addresses have a heading that a DNP3 list gives to its indices too, and no column mentions Modbus.</summary>
    public static bool MayBeIndices(Layout layout) =>
        !layout.IsSet(Column.Address) && BareAddress().IsMatch(Cell.Key(layout.Heading(Column.Address)))
        && (layout.Has(Column.Type) || layout.Has(Column.Group)) && !layout.Has(Column.Index) && !layout.Has(Column.Table)
        && (!layout.Has(Column.UnitId) || Cell.Key(layout.Heading(Column.UnitId)) is "deviceid" or "deviceaddress");

    public static bool SpeaksOfAFactor(string key) => Factor().IsMatch(key) || key is "sf";

    public static bool SpeaksOfDecimals(string key) => Digits().IsMatch(key);

    public void Run()
    {
        // In a list of DNP3 points with nothing else about Modbus, an "address" is the point's index.
        if (MayBeIndices(layout) && !layout.Has(Column.DataType) && !layout.Has(Column.UnitId)
            && Cell.Key(layout.Heading(Column.Address)) is "address" or "addr" or "pointaddress")
        {
            report.Note(0, layout.Heading(Column.Address),
                $"This is read as the DNP3 index. If it holds Modbus addresses, give {layout.Remedy(Column.Address, "register")}");
            layout.ReadAddressAsIndex();
        }

        CheckRemarks();
        CheckOffset();
        CheckEssentials();
        var unused = layout.Unused.ToList();
        foreach (var place in unused)
        {
            if (WhyNeeded(place) is { } advice)
            {
                Fail(place, $"This column is not known, but seems to matter. To leave it out, give {Ignore(place)}{advice}");
            }
        }

        if (unused.Count > 0)
        {
            var names = unused.Select(place => layout.HeadingLine[place] is [_, ..] name ? Cell.Quote(name) : $"number {place + 1}");
            report.Note(0, "", $"These columns are not used: {string.Join(", ", names)}.");
        }
    }

    /// <summary>Offers each thing that a column of factors can be.</summary>
    public static string FactorChoice(Layout layout, int place) =>
        $"For powers of ten give {layout.Remedy(place, "power-of-ten")} or, to multiply, {layout.Remedy(place, "multiplier")} "
        + $"or, to divide, {layout.Remedy(place, "divisor")}";

    private string Ignore(int place) => layout.Remedy(place, ColumnNames.Ignore);

    private void Fail(int place, string message) => report.Fail(layout.HeadingLine.Number, layout.HeadingAt(place), message);

    private string? WhyNeeded(int place)
    {
        var key = Cell.Key(layout.HeadingLine[place]);
        var cells = layout.Lines.Where(line => line.IsPicked).Select(line => Cell.Narrow(line[place]));
        var numbers = cells.Select(cell => cell.TrimStart('x', 'X', '×', '*', '/').Split('/')[^1]).Where(Numbers.IsNumber);
        var isMap = layout.Has(Column.Address);
        var isUnscaled = isMap && !layout.Has(Column.Resolution) && !ScaleReader.Factors.Any(layout.Has);
        string Or(string what, string meaning) => $" or, {what}, {layout.Remedy(place, meaning)}";
        return key switch
        {
            _ when isUnscaled && Digits().IsMatch(key) && numbers.Any(number => number != "0") =>
                Or("if -1 means tenths", "power-of-ten") + Or("if 1 means tenths", "decimals"),
            _ when isUnscaled && Factor().IsMatch(key) && numbers.Any(number => number != "1") =>
                Or("to multiply by it", "multiplier") + Or("to divide by it", "divisor"),
            _ when isMap && !layout.Has(Column.UnitId) && Device().IsMatch(key) && numbers.Any() =>
                Or("if it holds the devices' Modbus addresses", "unit-id"),
            _ when !layout.Has(Column.Index) && Index().IsMatch(key) && numbers.Any() => Or("if it holds the DNP3 indices", "index"),
            _ when Negation().IsMatch(key) && cells.Any(cell => PointWords.Flags.Find(cell) == true) => "",
            "signed" or "sign" when isMap && cells.Any(cell => PointWords.Flags.Find(cell) == true) =>
                Or("if it marks two's complement", "signed"),
            _ => null,
        };
    }

    // Scale (divide by), Length (bytes), Bit (1-16)
    private void CheckRemarks()
    {
        bool Remarks(Column column, Regex remark) => layout.Label(column) is var label
            && label.AsSpan().IndexOfAny('(', '[') is >= 0 and var bracket && remark.IsMatch(label[bracket..]);
        if (Remarks(Column.Scale, NotAFactor()))
        {
            var place = layout.Place(Column.Scale);
            Fail(place, $"The remark says that these are not plain factors. {FactorChoice(layout, place)}");
        }

        if (Remarks(Column.Length, NotRegisters()))
        {
            var place = layout.Place(Column.Length);
            Fail(place, $"The remark says that these are not numbers of registers. Give {Ignore(place)} "
                + $"or, if they count bytes or characters, {layout.Remedy(place, "bytes")}");
        }

        if (Remarks(Column.Bit, FromOne()))
        {
            Fail(layout.Place(Column.Bit), "Bits are numbered from 0, the lowest. "
                + $"If the lowest is 1 here, give {layout.Remedy(Column.Bit, "bit-from-1")}");
        }
    }

    // Many maps give each register twice, as its number and as its "offset". Adding that to the value would corrupt every reading.
    private void CheckOffset()
    {
        if (!layout.Has(Column.Address) || layout.IsSet(Column.Offset) || Cell.Key(layout.Heading(Column.Offset)) is not ['o', ..])
        {
            return;
        }

        IEnumerable<int?> Wholes(Column column) =>
            layout.Cells(column).Select(cell => AddressReader.FirstNumber(cell, layout.Label(column)));
        var pairs = Wholes(Column.Address).Zip(Wholes(Column.Offset), (address, offset) => (Address: address, Offset: offset))
            .Where(pair => pair is { Address: not null, Offset: not null })
            .ToList();
        var stepTogether = pairs.Zip(pairs.Skip(1), (a, b) => a.Offset != b.Offset && a.Address - a.Offset == b.Address - b.Offset);
        if (stepTogether.Contains(true)
            || (pairs.Any(pair => pair.Offset > 0) && pairs.All(pair => (pair.Address - pair.Offset) % 10_000 is 0 or 1)))
        {
            var place = layout.Place(Column.Offset);
            Fail(place, "These look like the registers' addresses again, not amounts to add to their values. "
                + $"If they are to be added, give {layout.Remedy(place, "offset")} or, if they are what is sent, "
                + $"{layout.Remedy(place, "protocol-address")} or, to leave them out, {Ignore(place)}");
        }
    }

    private void CheckEssentials()
    {
        var namesQuantities = layout.Has(Column.Quantity) || layout.Cells(Column.Name).Any(name => Quantity.TryParse(name, out _));
        if (!layout.Has(Column.Type) && !layout.Has(Column.Group) && !layout.Has(Column.Address) && !namesQuantities)
        {
            var guess = HeadingGuess.Addresses(layout.Lines, layout.Unused.Append(layout.Place(Column.Offset)));
            report.Fail(layout.HeadingLine.Number, "", "No column gives the points' types or their registers, "
                + "as one headed 'type' or 'address' would. " + (guess >= 0
                    ? $"If column '{layout.HeadingAt(guess)}' holds the registers, give {layout.Remedy(guess, "address")}"
                    : $"If all the points are analogs, give {report.Spell($"{nameof(report.Options.Defaults)}.type", "analog")}"));
        }

        if (layout.Has(Column.Gain))
        {
            var place = layout.Place(Column.Gain);
            Fail(place, $"Some makers multiply by a gain and some divide. {FactorChoice(layout, place)}");
        }
    }

    [GeneratedRegex("^(point)?addr(ess)?(d|dec|decimal|dnp.*|index|point)?$")]
    private static partial Regex BareAddress();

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
