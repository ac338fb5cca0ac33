using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>
/// Judges a column that is not used by its cells. Each is compared with the row as it was read: one that agrees is harmless, one that
/// plainly says something else is a fault, and one that may do so is a doubt. A bare number says little unless its heading helps.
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
            column.JudgeSigns();
            column.JudgeDecimalCodes();
            column.JudgeTables();
            column.JudgeOrders();
            column.JudgeSwaps();
            column.JudgeFactors();
            column.JudgeOffsets();
            column.JudgeUnits();
            column.JudgeUnitIds();
            column.JudgeAddresses();
            column.JudgeIndices(rows.Count);
            column.JudgeRivals();
        }
    }

    private bool Mostly(Func<string, bool> fits) => 2 * _entries.Count(entry => fits(entry.Text)) >= _entries.Count;

    private void Object(Entry entry, bool isCertain, string seems, string meaning) =>
        Tell(entry, isCertain, seems, $"to read it, {_layout.Remedy(_place, meaning)}");

    private void Tell(Entry entry, bool isCertain, string seems, string otherwise)
    {
        var message = $"{Cell.Quote(entry.Text)} {seems}, and this column is not used. "
            + $"To leave it out, give {_layout.Remedy(_place, ColumnNames.Ignore)} or, {otherwise}";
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

    // A lowest value of -400 cannot come from an unsigned register, unless an offset takes it there.
    private void JudgeSigns()
    {
        foreach (var entry in RangeHeading().IsMatch(_key) ? Open(Column.DataType) : [])
        {
            if (entry.Source is { Encoding: RegisterEncoding.Unsigned, Bits: >= 16, Scaling: { Factor: > 0, Offset: 0 } } source
                && Negative().IsMatch(entry.Text) && !entry.Row.Has(Column.Signed))
            {
                Tell(entry, isCertain: false, "is negative, but the row is read as unsigned",
                    $"if the register is signed, {entry.Row.Correction(Column.DataType, $"int{source.Bits}")}");
            }
        }
    }

    private void JudgeDecimalCodes()
    {
        foreach (var entry in Open(Column.DataType).Where(entry => DecimalCode().IsMatch(entry.Text)
            && entry.Source.Encoding is RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement))
        {
            Tell(entry, !Prose().IsMatch(_key), "mentions binary-coded decimal, which cannot be read",
                $"to leave the rows out, {entry.Row.Spell(nameof(PointListOptions.Skip), Report.TheseRows)}");
        }
    }

    private void JudgeTables()
    {
        // A "code" of 4 may be an alarm's or a menu's. One of 04 or FC4 is a function's.
        var areBare = _key == "code"
            ? _entries.TrueForAll(entry => entry.Text is [not '0', ..] && entry.Text.All(char.IsAsciiDigit))
            : _entries.TrueForAll(entry => entry.Text is "3" or "4");
        var isHeaded = _layout.Outranked(_place) == Column.Table || (FunctionHeading().IsMatch(_key) && !(_key == "code" && areBare));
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

    private void JudgeSwaps()
    {
        foreach (var entry in _key.Contains("swap", StringComparison.Ordinal) ? Open(Column.WordOrder) : [])
        {
            if (entry.Source is { Order: WordOrder.HighFirst, Length: > 1, Encoding: not RegisterEncoding.Text }
                && PointWords.Flags.Find(entry.Text) == true)
            {
                var order = _key.Contains("byte", StringComparison.Ordinal) ? "BADC" : "CDAB";
                Tell(entry, isCertain: true, "says that the value is swapped, but the row is read as ABCD",
                    $"to swap it, {entry.Row.Correction(Column.WordOrder, order)}");
            }
        }
    }

    private void JudgeUnits()
    {
        foreach (var entry in Open(Column.Unit).Where(entry => !entry.Row.Has(Column.Unit) || _layout.Outranked(_place) == Column.Unit))
        {
            if (entry.Point.Quantity.Standard is { } standard && Units.SizeOf(entry.Text, standard) is { } size
                && size != entry.Point.UnitSize)
            {
                Object(entry, !ScaleReader.HasFactor(entry.Row),
                    $"is not the unit that {Cell.Quote(standard.Quantity.Name)} is read in", "unit");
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

    [GeneratedRegex("^(min|low)|range|^values$")]
    private static partial Regex RangeHeading();

    [GeneratedRegex(@"^[\[(]?[-−±]0*[.,]?0*[1-9]")]
    private static partial Regex Negative();

    [GeneratedRegex(@"(?<![A-Za-z])BCD(?![A-Za-z])|^bcd")]
    private static partial Regex DecimalCode();

    [GeneratedRegex("ad+r|reg|hex|offset")]
    private static partial Regex AddressHeading();

    [GeneratedRegex("^(0x)?0[1-46]|[a-z]{2}|^[0134]x+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TableForm();

    private sealed record Entry(Row Row, ListedPoint Point, string Text)
    {
        public RegisterSource Source => Point.Source!;

        public double? Number => Row.Numbers.Parse(Text, out _);

        public bool IsOutput => Point.Type is ListedType.BinaryOutput or ListedType.AnalogOutput;

        public bool IsUnscaled => ScaleReader.IsUnscaled(Point);

        /// <summary>Whether a factor is neither the one that the row is read with nor its reciprocal.</summary>
        public bool Differs(double said)
        {
            var factor = Point.Source is null ? Point.Scaling.Factor * Point.Resolution : Source.Scaling.Factor / Point.UnitSize;
            return said != 1 && !ScaleReader.Agree(said, factor) && !ScaleReader.Agree(1 / said, factor);
        }
    }
}
