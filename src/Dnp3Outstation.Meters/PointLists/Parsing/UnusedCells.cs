using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>
/// Judges a column that is not used by its cells. Each is compared with the row as it was read: one that agrees is harmless, one that
/// plainly says something else is a fault, and one that may do so is a doubt.
/// </summary>
internal sealed partial class UnusedCells
{
    private readonly Layout _layout;
    private readonly Report _report;
    private readonly int _place;
    private readonly string _key;
    private readonly List<Entry> _entries;

    private UnusedCells(Layout layout, int place, List<(Row Row, ListedPoint Point)> rows, Report report)
    {
        _layout = layout;
        _report = report;
        _place = place;
        _key = Cell.Key(layout.HeadingLine[place]);
        _entries =
            [.. rows.Select(each => new Entry(each.Row, each.Point, each.Row.At(place))).Where(entry => !Cell.IsNothing(entry.Text))];
    }

    private IEnumerable<Entry> Mapped => _entries.Where(entry => entry.Point.Source is not null);

    public static void Judge(Layout layout, List<(Row Row, ListedPoint Point)> rows, Report report)
    {
        // A column headed "note" is one that its keeper has declared harmless.
        foreach (var place in layout.Unused.Where(place => Cell.Key(layout.HeadingLine[place]) != "note"))
        {
            var column = new UnusedCells(layout, place, rows, report);
            column.JudgeDataTypes();
            column.JudgeTables();
            column.JudgeOrders();
            column.JudgeFactors();
            column.JudgeUnits();
            column.JudgeUnitIds();
            column.JudgeAddresses();
        }
    }

    private static bool IsPowerOfTen(double number) =>
        ScaleReader.Agree(Math.Abs(number), Math.Pow(10, Math.Round(Math.Log10(Math.Abs(number)))));

    private bool Mostly(Func<string, bool> fits) => 2 * _entries.Count(entry => fits(entry.Text)) >= _entries.Count;

    private void Object(Entry entry, bool isCertain, string seems, string meaning)
    {
        var message = $"{Cell.Quote(entry.Text)} {seems}, and this column is not used. "
            + $"To leave it out, give {_layout.Remedy(_place, ColumnNames.Ignore)} or, to read it, {_layout.Remedy(_place, meaning)}";
        if (isCertain)
        {
            _report.Fail(entry.Row.Number, _layout.HeadingAt(_place), message);
        }
        else
        {
            _report.Doubt(entry.Row.Number, _layout.HeadingAt(_place), message);
        }
    }

    // A column that an option has chosen is not second-guessed by its rivals.
    private IEnumerable<Entry> Open(Column column) => _layout.IsSet(column) ? [] : Mapped.Where(entry => !entry.Row.IsSet(column));

    private void JudgeDataTypes()
    {
        if (!Mostly(text => DataType.Parse(text) is not null))
        {
            return;
        }

        foreach (var entry in Open(Column.DataType).Where(entry => !entry.Source.IsInBitTable))
        {
            var source = entry.Source;
            var read = source.Encoding switch
            {
                RegisterEncoding.Modulo10000 or RegisterEncoding.Boolean => RegisterEncoding.Unsigned,
                RegisterEncoding.SignedModulo10000 => RegisterEncoding.TwosComplement,
                var other => other,
            };

            // "Integer" and "boolean" say how a value is shown as often as how it is held.
            if (DataType.Parse(entry.Text) is not { } said || said.Encoding == RegisterEncoding.Boolean
                || (said.Encoding == read && (said.Bits ?? source.Bits) == source.Bits) || source.IsPartOfRegister)
            {
                continue;
            }

            var isVague = said.Bits is null && Cell.Key(entry.Text) is not ("signed" or "unsigned");
            var mayBeShown = said.Encoding is RegisterEncoding.Float or RegisterEncoding.Text && said.Bits != source.Bits;
            var isStated = entry.Row.Has(Column.DataType);
            if (!(isStated && isVague && read == RegisterEncoding.Unsigned && said.Encoding == RegisterEncoding.TwosComplement))
            {
                var isCertain = isStated ? !(isVague || mayBeShown) : !isVague || TypeHeading().IsMatch(_key);
                Object(entry, isCertain && !Sorting().IsMatch(_key), "is another data type than the row is read with",
                    Cell.Key(entry.Text) is "signed" or "unsigned" ? "signed" : "data-type");
            }
        }
    }

    private void JudgeTables()
    {
        var isHeaded = _layout.Outranked(_place) == Column.Table || FunctionHeading().IsMatch(_key);
        var areBare = _entries.TrueForAll(entry => entry.Text is "3" or "4");
        if (!Mostly(text => RegisterWords.Tables.Find(text) is not null)
            || !(isHeaded || (!Harmless().IsMatch(_key) && (areBare || Mostly(text => TableForm().IsMatch(text))))))
        {
            return;
        }

        var isOnlyTables = !Sorting().IsMatch(_key) && !Prose().IsMatch(_key)
            && _entries.TrueForAll(entry => RegisterWords.Tables.Find(entry.Text) is not null);
        foreach (var entry in Open(Column.Table))
        {
            // Under "register type", 3 and 4 may be the first digits of Modicon addresses, which is the other way round.
            var isDigit = entry.Text is "1" or "3" or "4" && !FunctionHeading().IsMatch(_key);
            if (RegisterWords.Tables.Find(entry.Text) is { } table && table != entry.Source.Table
                && !(isDigit && (entry.Row.Has(Column.Table) || entry.Text == "1")))
            {
                // "Input" is also a direction, and a bare 4 may be anything.
                var isCertain = isHeaded || !(areBare || (Cell.Key(entry.Text) is "input" or "inputs" && !isOnlyTables));
                Object(entry, isCertain, "names another table than the row is read from", "function");
            }
        }
    }

    private void JudgeOrders()
    {
        if (Harmless().IsMatch(_key) || !Mostly(text => RegisterWords.Orders.Find(text) is not null || OrderReader.IsLittle(text)))
        {
            return;
        }

        foreach (var entry in Open(Column.WordOrder)
            .Where(entry => entry.Source.Length > 1 && entry.Source.Encoding != RegisterEncoding.Text))
        {
            var differs = RegisterWords.Orders.Find(entry.Text) is { } said ? said != entry.Source.Order
                : OrderReader.IsLittle(entry.Text) && entry.Source.Order == WordOrder.HighFirst;
            if (differs)
            {
                Object(entry, Cell.Key(entry.Text) is not ("big" or "bigendian" or "be" or "ab"),
                    "is another word order than the row is read with", "word-order");
            }
        }
    }

    private void JudgeFactors()
    {
        var isDecimals = HeadingChecks.SpeaksOfDecimals(_key);
        var isHeaded = isDecimals || HeadingChecks.SpeaksOfAFactor(_key);
        var isProse = Prose().IsMatch(_key);
        var isHarmless = Harmless().IsMatch(_key);
        var arePowers = !isHarmless
            && _entries.TrueForAll(entry => entry.Row.Numbers.Parse(entry.Text, out _) is { } number && IsPowerOfTen(number));
        var areFractions = arePowers && _entries.Exists(entry => Math.Abs(entry.Row.Numbers.Parse(entry.Text, out _) ?? 1) < 1);
        foreach (var entry in _entries.Where(entry => !ScaleReader.IsSet(entry.Row)
            && entry.Point.Type is ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput))
        {
            var (row, text, source) = (entry.Row, entry.Text, entry.Point.Source);
            var factor = source is null
                ? entry.Point.Scaling.Factor * entry.Point.Resolution
                : source.Scaling.Factor / entry.Point.UnitSize;
            var isUnscaled = source is { Encoding: not RegisterEncoding.Float } && factor == 1 && entry.Point.ScaleRegister is null;
            bool Differs(double said) => said != 1 && !ScaleReader.Agree(said, factor) && !ScaleReader.Agree(1 / said, factor);
            if (Numbers.IsNumber(text))
            {
                var number = row.Numbers.Parse(text, out _) ?? double.NaN;
                var isPower = isDecimals || _key == "sf";
                if (source is not null && (isHeaded || arePowers) && Differs(isPower ? Math.Pow(10, number) : number) && number != 0)
                {
                    Object(entry, isUnscaled && !ScaleReader.HasFactor(row) && (isHeaded || areFractions), "may be a factor",
                        _key == "sf" ? "power-of-ten" : isDecimals ? "decimals" : areFractions ? "multiplier" : "divisor");
                }
            }
            else if (source is not null && entry.Point.ScaleRegister is null && (ScaleReader.NamesAPower(text) || isHeaded)
                && row.Others(text) is [var other, ..] && other.Number != row.Number)
            {
                Object(entry, isCertain: true, "names a register that may hold this one's scale", "power-of-ten");
            }
            else if (Formula.MentionsTheValue(text) || (!isHarmless && FactorForm().IsMatch(text)))
            {
                var said = Formula.Parse(text, row.Numbers);
                if (said is null || Differs(said.Factor) || (said.Register is not null && entry.Point.ScaleRegister is null)
                    || (said.Offset != 0 && (source?.Scaling ?? entry.Point.Scaling).Offset == 0))
                {
                    var isCertain = source is not null && !isHarmless && (said is not null || !isProse);
                    Object(entry, isCertain, "is a formula or a factor", "formula");
                }
            }
            else if (isUnscaled && (isProse || !isHarmless) && FactorInWords().IsMatch(text))
            {
                var isUnit = StepForm().IsMatch(text) && !isProse;
                Object(entry, isUnit, isUnit ? "is a unit with a factor" : "speaks of a factor", isUnit ? "unit" : "formula");
            }
        }
    }

    private void JudgeUnits()
    {
        foreach (var entry in Mapped.Where(entry => !entry.Row.Has(Column.Unit)))
        {
            if (entry.Point.Quantity.Standard is { } standard && Units.SizeOf(entry.Text, standard) is not (null or 1))
            {
                Object(entry, entry.Source.Scaling.Factor == 1,
                    $"is not the unit that the row is read in, which is that of {Cell.Quote(standard.Quantity.Name)}", "unit");
            }
        }
    }

    private void JudgeUnitIds()
    {
        foreach (var entry in _layout.Outranked(_place) == Column.UnitId ? Open(Column.UnitId) : [])
        {
            if (entry.Row.Numbers.Parse(entry.Text, out _) is { } unit && unit != entry.Source.Unit)
            {
                Object(entry, _key != "deviceid", "is another unit id than the row is read from", "unit-id");
            }
        }
    }

    // A second column of addresses may count from 1, or from 40001, but then it does so in every row.
    private void JudgeAddresses()
    {
        var heading = _layout.HeadingLine[_place];
        var isHex = AddressReader.SaysHex(heading) || Mostly(text => text is ['0', 'x' or 'X', ..]);
        var isHeaded = _layout.Outranked(_place) == Column.Address || (isHex && AddressHeading().IsMatch(_key));
        if (!isHeaded && (!isHex || Harmless().IsMatch(_key)))
        {
            return;
        }

        int? GapOf(Entry entry) => (AddressReader.FirstNumber(entry.Text, heading) - entry.Source.Address + 100_000) % 10_000;
        var gaps = Open(Column.Address).Select(entry => (Entry: entry, Gap: GapOf(entry))).Where(each => each.Gap is not null).ToList();
        var usual = gaps.GroupBy(each => each.Gap).MaxBy(same => (same.Count(), same.Key is 0 or 1));
        var isSteady = usual?.Count() > 1 && 2 * usual.Count() > gaps.Count;
        if (usual is null || (!isHeaded && !isSteady && gaps.Count > 1)
            || gaps.TrueForAll(each => each.Entry.Text == $"{each.Entry.Point.Index}" && _key is "address" or "addr" or "pointaddress"))
        {
            return;
        }

        // Hexadecimal addresses are nearly always those on the wire.
        var isExpected = usual.Key == 0 || (usual.Key == 1 && !isHex);
        foreach (var (entry, gap) in gaps.Where(each => each.Gap != usual.Key || !isExpected))
        {
            var isCertain = gap == usual.Key
                ? usual.Key == 9999 || (!isSteady && usual.Key != 1 && isHeaded)
                : gap is not (0 or 1) || isSteady;
            Object(entry, isCertain, "is another address than the row is read at", isHex ? "hex-address" : "address");
        }
    }

    [GeneratedRegex("^(min|max|default|initial|step|range|value$|values$|example|sample|typical|nominal|interval|poll|period|priority|"
        + "no$|page|version|firmware|rev|accuracy|mask|limit|fullscale|phase|level)|default|range|interval|mask|limit")]
    private static partial Regex Harmless();

    [GeneratedRegex("^(notes?|remarks?|comments?|info|description|explanation|details?)")]
    private static partial Regex Prose();

    // Columns that sort the rows, or say how another system shows them.
    [GeneratedRegex("^(dir|direction|io|inout|category|usage|section)$|display|shown|scada|hmi|dnp|bacnet|opc")]
    private static partial Regex Sorting();

    [GeneratedRegex("typ|tipo|format|data|coding")]
    private static partial Regex TypeHeading();

    [GeneratedRegex("^(read)?f(c|n|un[ck])|function|^(read)?(code|cmd|command)$")]
    private static partial Regex FunctionHeading();

    [GeneratedRegex("ad+r|reg|hex|offset")]
    private static partial Regex AddressHeading();

    [GeneratedRegex("^(0x)?0[1-46]|[a-z]{2}|^[0134]x+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TableForm();

    [GeneratedRegex(@"^(1\s?/\s?10+|10\s?\^\s?\(?-?[0-9]\)?)$")]
    private static partial Regex FactorForm();

    [GeneratedRegex(@"^0[.,]0*1\s?[\p{L}%°]{1,6}$")]
    private static partial Regex StepForm();

    [GeneratedRegex(@"(divided?|multipl(y|ied)) (\w+ ){0,2}by [0-9]|\b(tenths|hundredths) of|^0[.,]0*1\s?[\p{L}%°]{1,6}$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FactorInWords();

    private sealed record Entry(Row Row, ListedPoint Point, string Text)
    {
        public RegisterSource Source => Point.Source!;
    }
}
