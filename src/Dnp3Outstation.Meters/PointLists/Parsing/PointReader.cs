using System.Text;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Makes a point of each row in turn, and checks it against the rows before it.</summary>
internal sealed class PointReader(Layout layout)
{
    private const int LongestName = 255;
    private const int LongestOctetString = 255;

    private readonly SourceReader? _sources = layout.Has(Column.Address) ? new(layout) : null;
    private readonly int[] _nextIndex = new int[(int)ListedType.OctetString + 1];
    private readonly Dictionary<int, int> _rowOfIndex = [];
    private readonly Dictionary<string, int> _rowOfName = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> _rowOfRegister = [];
    private int _suggestionsLeft = 100;

    /// <summary>The row's point, or null after a fault.</summary>
    public ListedPoint? Read(Row row)
    {
        var standard = Standard(row);
        var stated = StatedType(row);
        var source = _sources?.Read(row, stated ?? TypeOf(standard?.Kind, readOnly: true));
        if (standard?.Kind is QuantityKind.Output or QuantityKind.Setpoint && stated is null && source is not null
            && !row.Has(Column.Access))
        {
            source = source with { Writable = source.Table is RegisterTable.Coils or RegisterTable.HoldingRegisters };
        }

        var isUnreadable = stated is null && (row.Has(Column.Type) || row.Has(Column.Group));
        if (isUnreadable || (stated ?? TypeOf(standard?.Kind, source?.Writable == false) ?? TypeOf(source)) is not { } type)
        {
            if (!row.HasFailed)
            {
                var column = layout.Has(Column.Type) ? Column.Type : layout.Has(Column.Group) ? Column.Group : Column.Address;
                row.Fail(column, "The row has no type, quantity or address. Fill one in, or start the row with # to leave it out.");
            }

            return null;
        }

        var index = Index(row, type);
        var name = Name(row, standard, type, index);
        var point = new ListedPoint(row.Number, type, index, name)
        {
            Quantity = standard?.Quantity ?? new(name),
            Source = source is null ? null : source with { Writable = source.Writable && IsOutput(type) },
            Text = type == ListedType.OctetString && row.Has(Column.Text) ? row[Column.Text] : null,
        };
        CheckQuantity(row, point, standard);
        CheckSource(row, point);
        point = EventReader.Read(row, ValueReader.Read(row, point, standard));
        point = CountReader.Read(row, point) with { InvalidContents = InvalidValues.Read(row, source) };
        return row.HasFailed ? null : point;
    }

    private static bool IsOutput(ListedType type) => type is ListedType.BinaryOutput or ListedType.AnalogOutput;

    private static bool IsState(ListedType type) => type is ListedType.Binary or ListedType.BinaryOutput;

    private static ListedType? StatedType(Row row)
    {
        var (type, group) = (row.Choice(Column.Type, PointWords.Types), row.Choice(Column.Group, PointWords.Groups));
        if (type is not null && group is not null && type != group)
        {
            row.Refuse(Column.Group, $"is not the group of type {PointWords.NameOf(type.Value)}. Correct one of them.");
        }

        return type ?? group;
    }

    private static ListedType? TypeOf(QuantityKind? kind, bool readOnly) => kind switch
    {
        QuantityKind.Measurement => ListedType.Analog,
        QuantityKind.Counter => ListedType.Counter,
        QuantityKind.State => ListedType.Binary,
        QuantityKind.Output => readOnly ? ListedType.Binary : ListedType.BinaryOutput,
        QuantityKind.Setpoint => readOnly ? ListedType.Analog : ListedType.AnalogOutput,
        _ => null,
    };

    private static ListedType? TypeOf(RegisterSource? source) => source switch
    {
        null => null,
        { Encoding: RegisterEncoding.Text } => ListedType.OctetString,
        { Encoding: RegisterEncoding.Boolean } or { Bits: 1 } => source.Writable ? ListedType.BinaryOutput : ListedType.Binary,
        _ => source.Writable ? ListedType.AnalogOutput : ListedType.Analog,
    };

    private static void CheckQuantity(Row row, ListedPoint point, QuantityInfo? standard)
    {
        if (standard is not null && (point.Type is ListedType.OctetString or ListedType.DoubleBit
            || IsState(point.Type) != standard.Kind is QuantityKind.State or QuantityKind.Output))
        {
            row.Fail(Column.Type, $"The quantity {standard.Quantity} cannot be shown as type {PointWords.NameOf(point.Type)}. "
                + "Change the type or the name.");
        }

        if (Encoding.UTF8.GetByteCount(point.Text ?? "") > LongestOctetString)
        {
            row.Refuse(Column.Text, $"is longer than an octet string's {LongestOctetString} octets. Shorten it.");
        }
        else if (point is { Text: not null, Source: not null })
        {
            row.Refuse(Column.Text, "is fixed text, but the row also has an address. Clear one of them.");
        }
    }

    private void CheckSource(Row row, ListedPoint point)
    {
        if (point.Source is not { } source)
        {
            return;
        }

        var type = PointWords.NameOf(point.Type);
        if (source.Encoding == RegisterEncoding.Text != (point.Type == ListedType.OctetString) && row.Has(Column.DataType))
        {
            row.Refuse(Column.DataType, $"cannot be shown as type {type}. Text and octet strings go only with each other.");
        }

        if (IsOutput(point.Type) && !source.Writable)
        {
            row.Fail(row.Has(Column.Access) ? Column.Access : Column.Table,
                $"A point of type {type} must be a coil or holding register that can be written. Correct this, or make it an input.");
        }
        else if (!source.Readable && (!source.Writable || source.IsPartOfRegister))
        {
            row.Refuse(Column.Access, "cannot be: only an output that fills its register can do without being read. "
                + "Write RW, or remove the row.");
        }

        if (point.Quantity.Standard is not null && !_rowOfRegister.TryAdd(point.Quantity.Name, row.Number))
        {
            row.Fail(Column.Address, $"Row {_rowOfRegister[point.Quantity.Name]} already gives {point.Quantity} a register. "
                + "Keep one address.");
        }
    }

    private QuantityInfo? Standard(Row row)
    {
        var text = row.Has(Column.Quantity) ? row[Column.Quantity] : row.Name;
        if (!Quantity.TryParse(text, out var quantity) && row.Has(Column.Quantity))
        {
            // The search for the nearest name is too slow for a whole file of wrong ones.
            var suggestion = _suggestionsLeft-- > 0 ? QuantityCatalog.Suggest(text) : "";
            row.Refuse(Column.Quantity, $"is not a quantity such as voltage.l1. Correct it, or put it in a column 'name'.{suggestion}");
        }

        return quantity.Standard;
    }

    private int Index(Row row, ListedType type)
    {
        var stated = row.Whole(Column.Index, 0, ushort.MaxValue);
        var index = stated ?? _nextIndex[(int)type];
        if (stated is null && row.Has(Column.Index))
        {
            return -row.Number;
        }

        _nextIndex[(int)type] = index + 1;
        var key = (index * _nextIndex.Length) + (int)type;
        if (index > ushort.MaxValue)
        {
            row.Fail(Column.Index, $"There is no index after {ushort.MaxValue} for this row. Give it a free one.");
        }
        else if (!_rowOfIndex.TryAdd(key, row.Number))
        {
            row.Fail(Column.Index, $"Row {_rowOfIndex[key]} is already {PointWords.NameOf(type)} {index}. Give one of them another index.");
        }

        return index;
    }

    private string Name(Row row, QuantityInfo? standard, ListedType type, int index)
    {
        var name = row.Name;
        if (Cell.Key(name) is "" or "spare" or "reserved" or "unused" or "notused" or "na")
        {
            name = standard?.Quantity.Name ?? $"{PointWords.NameOf(type).Replace(' ', '-')}.{index}";

            // Such a name is taken when its index is, which has been reported.
            if (standard is null && row.HasFailed)
            {
                return name;
            }
        }

        if (name.Length > LongestName || name.Any(char.IsControl))
        {
            row.Fail(Column.Name, $"{Cell.Quote(name)} cannot be a name. Write up to {LongestName} characters that can be printed.");
        }
        else if (!_rowOfName.TryAdd(name, row.Number))
        {
            var column = layout.Has(Column.Name) ? Column.Name : Column.Quantity;
            row.Fail(column, $"Row {_rowOfName[name]} is already named {Cell.Quote(name)}. Rename one of them.");
        }

        return name;
    }
}
