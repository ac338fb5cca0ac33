using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads the Modbus columns of a row.</summary>
internal sealed class SourceReader(Layout layout)
{
    private const int LongestText = 125;

    private readonly AddressReader _addresses = new(layout);
    private readonly Dictionary<(int? Unit, RegisterTable Table, int Address), (int Start, int Row)> _wideValues = [];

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
        var bit = row.Whole(Column.Bit, 0, 63);
        var length = row.Whole(Column.Length, 1, LongestText);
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
        bit = Agreed(row, Column.Bit, bit, address.Bit);
        length = Agreed(row, Column.Length, length, address.Length);
        data = WithTransform(row, data ?? Implied(row, type, table, bit, length));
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
            Writable = writable && access != Access.Read && table is RegisterTable.Coils or RegisterTable.HoldingRegisters,
        };
        CheckExtent(row, source, length);
        CheckOverlap(row, source);
        return source with { Order = Order(row, data, source) };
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

    // mod10k(True) has the low register first.
    private static DataType WithTransform(Row row, DataType data)
    {
        var key = Cell.Key(row[Column.Transform]);
        if (!ValueReader.IsModulo(key) || data.Encoding is not (RegisterEncoding.Unsigned or RegisterEncoding.TwosComplement))
        {
            if (ValueReader.IsModulo(key))
            {
                row.Refuse(Column.Transform, "needs a whole number. Write uint32 or int32 as the data type.");
            }

            return data;
        }

        return data with
        {
            Encoding = data.Encoding == RegisterEncoding.Unsigned ? RegisterEncoding.Modulo10000 : RegisterEncoding.SignedModulo10000,
            Order = key == "mod10k" ? data.Order : key == "mod10ktrue" ? WordOrder.LowFirst : WordOrder.HighFirst,
        };
    }

    // Function 4 reads the registers that are numbered 3xxxx, and function 3 those numbered 4xxxx.
    private void CheckTableDigit(Row row, RegisterAddress address)
    {
        if (row[Column.Table] is "1" or "3" or "4" && (address.Table ?? address.TableBeside) is null
            && Cell.Key(layout.Heading(Column.Table)) is var key && !key.Contains("function", StringComparison.Ordinal)
            && !key.Contains("fc", StringComparison.Ordinal))
        {
            row.Refuse(Column.Table, "could be a function code or the first digit of a Modicon address, which name different tables. "
                + "Head the column 'function', or write holding, input, coil or discrete input.");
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
        var options = row.Options;
        if (writable && isBit)
        {
            row.Note(Column.Table, "No table is named, so this is written as a coil. For a holding register, add a column 'table'.");
        }
        else if (!writable && options.InputTables is null && layout.InputCaption is { } caption)
        {
            row.Fail(Column.Table, $"No table is named, and row {caption.Number} speaks of input registers or discrete inputs. "
                + $"Add a column 'table', or give {options.Spell(nameof(options.InputTables), "true")} or false.");
        }
        else if (!writable && options.InputTables is null)
        {
            row.Note(Column.Table, "No table is named, so holding registers and coils are read. "
                + "For input registers and discrete inputs, add a column 'table' "
                + $"or give {options.Spell(nameof(options.InputTables), "true")}.");
        }

        return !writable && options.InputTables == true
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

            row.Fail(Column.Address, "This is a coil or a discrete input, which holds one bit. "
                + "Make the data type bool, or name a register.");
            return null;
        }

        var bits = data.Encoding == RegisterEncoding.Boolean && bit is null ? 16 : data.Bits ?? (16 * length);
        if (bits is null || bits > (data.Encoding == RegisterEncoding.Text ? 16 * LongestText : 64))
        {
            row.Fail(Column.DataType, data.Encoding == RegisterEncoding.Text
                ? $"Text needs its length, 1 to {LongestText} registers. "
                    + "Add a column 'registers', or write the address as a range such as 100-107."
                : $"{Cell.Quote(row[Column.DataType])} does not say how wide it is. "
                    + $"Write {DataType.Advice}, or add a column 'registers' with 1 to 4.");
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
                $"The row spans {length} registers, but its data type takes {source.Length}. Correct one of them.");
        }
        else if (source.Address + source.Length > 0x10000)
        {
            row.Refuse(Column.Address, "leaves no room for the value, as the last address is 65535. Correct it.");
        }
    }

    private static WordOrder Order(Row row, DataType data, RegisterSource source)
    {
        static bool IsLittle(string text) => Cell.Key(text) is "little" or "littleendian" or "le";
        var words = IsLittle(row[Column.WordOrder]) ? WordOrder.LowFirst : row.Choice(Column.WordOrder, RegisterWords.Orders);
        words ??= row.Choice(Column.WordSwap, PointWords.Flags) is { } swap ? swap ? WordOrder.LowFirst : WordOrder.HighFirst : null;
        var bytes = words is not null && IsLittle(row[Column.ByteOrder]) ? WordOrder.HighFirstBytesSwapped
            : row.Choice(Column.ByteOrder, RegisterWords.Orders);

        // Beside a word order, a byte order speaks only of the two octets of a register. Each is one bit of the enumeration.
        var order = words is null ? bytes ?? data.Order ?? row.Options.WordOrder : words | (bytes ?? WordOrder.HighFirst);
        if (order is null && source.Length > 1 && source.Encoding != RegisterEncoding.Text && !row.Has(Column.WordOrder)
            && !row.Has(Column.ByteOrder))
        {
            string Option(WordOrder value) => row.Options.Spell(nameof(row.Options.WordOrder), value.ToString());
            row.Fail(Column.DataType, "The map does not say which register of a value comes first. Add a column 'word order', or give "
                + $"{Option(WordOrder.HighFirst)} (ABCD) or {Option(WordOrder.LowFirst)} (CDAB).");
        }

        return order ?? WordOrder.HighFirst;
    }
}
