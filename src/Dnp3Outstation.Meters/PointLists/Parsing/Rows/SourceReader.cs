using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the Modbus columns of a row.</summary>
internal sealed class SourceReader(Layout layout)
{
    private const int LongestText = 125;

    private readonly AddressReader _addresses = new(layout);
    private readonly Dictionary<(int? Unit, RegisterTable Table, int Address), (int Start, int Row)> _wideValues = [];
    private readonly Dictionary<int, RegisterSource?> _scales = [];
    private readonly TextLengths _textLengths = new(layout);

    /// <summary>Whether the row that was read last named its table, or left it to a default.</summary>
    public bool TableWasStated { get; private set; }

    /// <summary>The same for its word order.</summary>
    public bool OrderWasStated { get; private set; }

    /// <summary>The register of a row that holds the scale of others; null if it is itself scaled, or has a fault.</summary>
    public RegisterSource? ReadScale(Row row)
    {
        if (!_scales.TryGetValue(row.Number, out var source))
        {
            source = Read(row, type: null);
            source = source is not null && ScaleReader.Read(row, source, inUnit: null).IsIdentity ? source with { Writable = false } : null;
            _scales[row.Number] = source;
        }

        return source;
    }

    /// <summary>The row's register, not yet scaled; null if it has none, or after a fault.</summary>
    public RegisterSource? Read(Row row, ListedType? type)
    {
        if (!row.Has(Column.Address))
        {
            if (row.Has(Column.Table) || row.Has(Column.DataType))
            {
                row.Note(Column.Address, "There is no address, so a Modbus meter will not read this.");
            }

            return null;
        }

        var address = _addresses.Read(row);
        var table = row.Choice(Column.Table, RegisterWords.Tables);
        var access = row.Choice(Column.Access, RegisterWords.Accesses);
        var unit = row.Whole(Column.UnitId, 0, 255);
        var bit = layout.Label(Column.Bit) == "bit-from-1" ? row.Whole(Column.Bit, 1, 64) - 1 : row.Whole(Column.Bit, 0, 63);
        var data = DataType.Parse(row[Column.DataType]);
        if (data is null && row.Has(Column.DataType))
        {
            row.Refuse(Column.DataType, $"is not a data type. Write {DataType.Advice}.");
            return null;
        }

        if (address is null)
        {
            return null;
        }

        CheckTableDigit(row, address);
        table = Agreed(row, Column.Table, table, address.Table) ?? address.TableBeside;
        TableWasStated = table is not null;
        bit = Agreed(row, Column.Bit, bit, address.Bit);

        // A data type that a setting gives is not held to the file's length.
        var length = row.IsSet(Column.DataType) && data?.Bits is not null
            ? null
            : Agreed(row, Column.Length, Length(row, data), address.Length);
        length ??= data?.TextLength is { } count ? _textLengths.InRegisters(row, count) : null;
        data = WithSign(row, WithTransform(row, data ?? Implied(row, type, table, bit, length)));
        var writable = access is Access.ReadWrite or Access.Write || type is ListedType.BinaryOutput or ListedType.AnalogOutput;
        var isBit = data.Encoding == RegisterEncoding.Boolean && bit is null;
        if (isBit && address.EndsInZeroFraction && table is not (RegisterTable.Coils or RegisterTable.DiscreteInputs))
        {
            row.Refuse(Column.Address, "could be the address itself or its bit 0. Write it as 100 or as 100.b0.");
        }

        table ??= DefaultTable(row, isBit, writable);
        if (Width(row, data, table.Value, bit, length) is not { } bits)
        {
            return null;
        }

        var source = new RegisterSource(table.Value, address.Address, data.Encoding, bits)
        {
            Unit = unit,
            FirstBit = bit ?? 0,
            Readable = access != Access.Write,
            Writable = writable && access != Access.Read && row.Options.ReadOnly != true
                && table is RegisterTable.Coils or RegisterTable.HoldingRegisters,
        };
        CheckExtent(row, source, length);
        CheckOverlap(row, source);
        var order = OrderReader.Stated(row, data, source);
        OrderWasStated = order is not null;
        return source with { Order = order ?? OrderReader.Unstated(row, source) };
    }

    private int? Length(Row row, DataType? data)
    {
        // "len" may count octets, so it is trusted only where the data type gives no width.
        var label = row.IsSet(Column.Length) ? "" : Cell.Key(layout.Label(Column.Length));
        if (!row.Has(Column.Length) || (label == "len" && data is not { Bits: null }))
        {
            return null;
        }

        var (number, unit) = Numbers.SplitUnit(row[Column.Length]);
        return label == "bytes" || Cell.Key(unit) is "byte" or "bytes"
            ? (row.Whole(Column.Length, number, 1, 2 * LongestText) + 1) / 2
            : row.Whole(Column.Length, 1, LongestText);
    }

    private static DataType WithSign(Row row, DataType data)
    {
        var key = Cell.Key(row[Column.Signed]);
        var isSigned = key is "signed" or "s" ? true : key is "unsigned" or "u" ? false : row.Choice(Column.Signed, PointWords.Flags);
        return isSigned is { } signed && data.Encoding is RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement
            ? data with { Encoding = signed ? RegisterEncoding.TwosComplement : RegisterEncoding.Unsigned }
            : data;
    }

    private static T? Agreed<T>(Row row, Column column, T? inColumn, T? inAddress)
        where T : struct
    {
        if (inColumn is not null && inAddress is not null && !inColumn.Equals(inAddress))
        {
            row.Refuse(column, $"contradicts the address {Cell.Quote(row[Column.Address])}. Correct one of them.");
        }

        return inColumn ?? inAddress;
    }

    private static DataType Implied(Row row, ListedType? type, RegisterTable? table, int? bit, int? length)
    {
        switch (type)
        {
            case ListedType.OctetString:
                return new(RegisterEncoding.Text, null);
            case ListedType.DoubleBit:
                return new(RegisterEncoding.Unsigned, 2);
            case ListedType.Binary or ListedType.BinaryOutput:
            case var _ when bit is not null || table is RegisterTable.Coils or RegisterTable.DiscreteInputs:
                return new(RegisterEncoding.Boolean, 1);
            case var _ when length > 1:
                row.Fail(Column.DataType, $"A value of several registers needs a data type. Write {DataType.Advice}.");
                return new(RegisterEncoding.Text, null);
            default:
                row.Note(Column.DataType, "There is no data type, so uint16 is read.");
                return new(RegisterEncoding.Unsigned, 16);
        }
    }

    private static DataType WithTransform(Row row, DataType data)
    {
        var key = Cell.Key(row[Column.Transform]);
        if (!ScaleReader.IsModulo(key) || data.Encoding is not (RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement))
        {
            if (ScaleReader.IsModulo(key))
            {
                row.Refuse(Column.Transform, "needs a whole number. Write uint32 or int32 as the data type.", Column.DataType);
            }

            return data;
        }

        return data with
        {
            Encoding = data.Encoding == RegisterEncoding.Unsigned ? RegisterEncoding.Modulo10000 : RegisterEncoding.SignedModulo10000,
        };
    }

    // Function 4 reads the registers that are numbered 3xxxx, and function 3 those numbered 4xxxx.
    private void CheckTableDigit(Row row, RegisterAddress address)
    {
        if (row[Column.Table] is "1" or "3" or "4" && (address.Table ?? address.TableBeside) is null && layout.Place(Column.Table) >= 0
            && !row.IsSet(Column.Table) && Cell.Key(layout.Label(Column.Table)) is var key
            && !key.Contains("function", StringComparison.Ordinal) && !key.Contains("fc", StringComparison.Ordinal))
        {
            var digit = row[Column.Table];
            var meant = digit == "1" ? "discrete" : digit == "3" ? "input" : "holding";
            row.Ask(Column.Table,
                $"'{digit}' could be a function code or the first digit of a Modicon address, which name different tables. "
                + $"For a digit give {row.Spell($"{nameof(row.Options.Cells)}.table@table~{digit}", meant)} "
                + $"or, for function codes, {layout.Remedy(Column.Table, "function")}");
        }
    }

    // Two numbers that share a register from different starts cannot both be right.
    private void CheckOverlap(Row row, RegisterSource source)
    {
        if (source.Length == 1 || source.Encoding == RegisterEncoding.Text)
        {
            return;
        }

        foreach (var key in Enumerable.Range(source.Address, source.Length).Select(address => (source.Unit, source.Table, address)))
        {
            if (!_wideValues.TryAdd(key, (source.Address, row.Number)) && _wideValues[key] is var other && other.Start != source.Address)
            {
                row.Refuse(Column.Address, $"overlaps the value of row {other.Row}. Correct an address or a data type.");
                return;
            }
        }
    }

    private RegisterTable DefaultTable(Row row, bool isBit, bool writable)
    {
        var inputs = row.Options.InputTables;
        string Option(string value) => row.Spell(nameof(row.Options.InputTables), value);
        if (writable && isBit)
        {
            row.Note(Column.Table, $"No table is named, so this is {(row.Options.ReadOnly == true ? "read" : "written")} as a coil. "
                + $"For a holding register, add a column 'table' or give {row.Correction(Column.Table, "holding")}");
        }
        else if (!writable && inputs is null && layout.InputCaption is { } caption)
        {
            row.Ask(Column.Table, $"No table is named, and row {caption.Number} mentions input registers or discrete inputs. If only some "
                + $"rows are those, name them with {row.Spell($"{nameof(row.Options.Cells)}.table@ROWS", "input")} {Option("false")} or, "
                + $"if all that are read-only are, give {Option("true")}");
        }
        else if (!writable && inputs is null && layout.InputTitle is { } title)
        {
            inputs = true;
            row.Doubt(Column.Table, $"No table is named, so input registers and discrete inputs are read, by the name {Cell.Quote(title)}. "
                + $"For holding registers and coils give {Option("false")} or, if that is right, {Option("true")}");
        }
        else if (!writable && inputs is null && !row.HasFailed)
        {
            row.Note(Column.Table, "No table is named, so holding registers and coils are read. "
                + $"For input registers and discrete inputs, add a column 'table' or give {Option("true")}");
        }

        return !writable && inputs == true
            ? isBit ? RegisterTable.DiscreteInputs : RegisterTable.InputRegisters
            : isBit ? RegisterTable.Coils : RegisterTable.HoldingRegisters;
    }

    private static int? Width(Row row, DataType data, RegisterTable table, int? bit, int? length)
    {
        if (table is RegisterTable.Coils or RegisterTable.DiscreteInputs)
        {
            if (data.Bits == 1 && bit is null)
            {
                return 1;
            }

            if (table == RegisterTable.Coils && row.Options.Addresses == AddressConvention.Modicon && !row.Has(Column.Table))
            {
                row.Ask(Column.Address, "As a Modicon address this is a coil, which holds one bit, not the row's data type. If the "
                    + "addresses are sent as written, give "
                    + row.Spell(nameof(row.Options.Addresses), AddressConvention.ZeroBased));
                return null;
            }

            row.Fail(Column.Address, "This is a coil or a discrete input, which holds one bit. "
                + "Make the data type bool, or name a register.", Column.DataType);
            return null;
        }

        var bits = data.Encoding == RegisterEncoding.Boolean && bit is null ? 16 : data.Bits ?? (16 * length);
        if (bits is null || bits > (data.Encoding == RegisterEncoding.Text ? 16 * LongestText : 64))
        {
            row.Fail(Column.DataType, data.Encoding == RegisterEncoding.Text
                ? $"Text needs its length, 1 to {LongestText} registers. "
                    + "Add a column 'registers', or write the address as a range such as 100-107."
                : $"{Cell.Quote(row[Column.DataType])} does not say how wide it is. "
                    + $"Write {DataType.Advice}, or add a column 'registers' with 1 to 4.",
                data.Encoding == RegisterEncoding.Text ? Column.Length : Column.DataType);
            return null;
        }

        return bits;
    }

    private static void CheckExtent(Row row, RegisterSource source, int? length)
    {
        if (source.FirstBit > 0 && source.FirstBit + source.Bits > 16)
        {
            row.Fail(row.Has(Column.Bit) ? Column.Bit : Column.Address,
                $"{source.Bits} bits from bit {source.FirstBit} do not fit in a register, whose bits are 0 to 15. "
                    + "Correct the bit or the data type.");
        }
        else if (length is not null && length != source.Length)
        {
            row.Fail(row.Has(Column.Length) ? Column.Length : Column.Address,
                $"The row spans {length} registers, but its data type takes {source.Length}. Correct one of them.", Column.DataType);
        }
        else if (source.Address + source.Length > 0x10000)
        {
            row.Refuse(Column.Address, "leaves no room for the value, as the last address is 65535. Correct it.");
        }
    }
}
