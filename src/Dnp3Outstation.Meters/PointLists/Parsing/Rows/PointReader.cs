using System.Text;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Makes a point of each row in turn, and checks it against the rows before it.</summary>
internal sealed class PointReader(Layout layout, Roster roster)
{
    private const int LongestOctetString = 255;

    private readonly SourceReader? _sources = layout.Has(Column.Address) ? new(layout) : null;
    private int _suggestionsLeft = 100;
    private string? _addressHint;

    /// <summary>Takes note of a row that the options leave out.</summary>
    public void Pass(Row row)
    {
        if (row.IsSingle)
        {
            return;
        }

        if ((PointWords.Types.Find(row[Column.Type]) ?? PointWords.Groups.Find(row[Column.Group])) is { } type)
        {
            roster.Pass(type, row.Numbers.Parse(row[Column.Index], out _) is >= 0 and <= ushort.MaxValue and var index
                ? (int)index
                : Roster.IndexIn(row[Column.Index], type));
        }
        else if (row.Has(Column.Type) && !layout.Has(Column.Index))
        {
            row.Doubt(Column.Type, "This row is left out and its type is not understood, so the points below it may have moved up by one. "
                + $"To keep its index free, give its type, as in {row.Correction(Column.Type, "analog")}");
        }
    }

    /// <summary>The row's point, as far as it could be read; null if it is none.</summary>
    public ListedPoint? Read(Row row)
    {
        if (DataType.IsFiller(row[Column.DataType]) && !row.Has(Column.Type) && !row.Has(Column.Group))
        {
            row.Note(Column.DataType, "This is left out, as it holds no value.");
            return null;
        }

        var standard = Standard(row);
        var stated = StatedType(row);
        var source = _sources?.Read(row, stated ?? TypeOf(standard?.Kind, readOnly: true));
        if (standard?.Kind is QuantityKind.Output or QuantityKind.Setpoint && stated is null && source is not null
            && !row.Has(Column.Access) && row.Options.ReadOnly != true)
        {
            source = source with { Writable = source.Table is RegisterTable.Coils or RegisterTable.HoldingRegisters };
        }

        var isUnreadable = stated is null && (row.Has(Column.Type) || row.Has(Column.Group));
        if (isUnreadable || (stated ?? TypeOf(standard?.Kind, source?.Writable == false) ?? TypeOf(source)) is not { } type)
        {
            if (!row.HasFailed)
            {
                var column = layout.Has(Column.Type) ? Column.Type : layout.Has(Column.Group) ? Column.Group : Column.Address;
                _addressHint ??= !layout.Has(column) && HeadingGuess.Addresses(layout.Lines, layout.Unused) is >= 0 and var guess
                    ? $" If column '{layout.HeadingAt(guess)}' holds the registers, {layout.Remedy(guess, "address")} reads them."
                    : "";
                row.Fail(
                    column,
                    $"The row has no type, quantity or address. Fill one in, or start the row with # to leave it out.{_addressHint}");
            }

            return null;
        }

        if (row.Options.ReadOnly == true && source is { Readable: false })
        {
            roster.Pass(type, Roster.IndexIn(row[Column.Index], type) ?? row.Whole(Column.Index, 0, ushort.MaxValue));
            row.Note(Column.Access, $"This is left out: {Cell.Quote(row[Column.Access])} is read as write-only, and nothing is written. "
                + $"If it can be read too, give {row.Spell($"{nameof(row.Options.Cells)}.access@access~{row[Column.Access]}", "RW")}");
            return null;
        }

        var index = roster.Index(row, type);
        var name = roster.Name(row, standard?.Quantity.Name, type, index);
        var point = new ListedPoint(row.Number, type, index, name)
        {
            Quantity = standard?.Quantity ?? new(name),
            Source = source is null ? null : source with { Writable = source.Writable && IsOutput(type) },
            Text = type == ListedType.OctetString && row.Has(Column.Text) ? row[Column.Text] : null,
            InvalidContents = InvalidValues.Read(row, source),
            TableIsStated = source is not null && _sources!.TableWasStated,
            OrderIsStated = source is not null && _sources!.OrderWasStated,
        };
        if (stated is null && standard is null && IsOutput(type) && row.Options.ReadOnly is null)
        {
            TellOfOutput(row, type);
        }

        CheckQuantity(row, point, standard);
        CheckSource(row, point);
        point = CountReader.Read(row, EventReader.Read(row, ValueReader.Read(row, point, standard, _sources)));
        return DeviceColumns.Read(row, point);
    }

    // Makers mark energy totals and ratios as writable, and some tools mark everything.
    private static void TellOfOutput(Row row, ListedType type)
    {
        const string Option = nameof(row.Options.ReadOnly);
        var message = $"This can be written, so it is served as a point of type {PointWords.NameOf(type)}, which a master can change. "
            + $"If that is meant, give {row.Spell(Option, "false")} or, to serve inputs only, {row.Spell(Option, "true")}";
        if (type == ListedType.AnalogOutput || row.Has(Column.Unit))
        {
            row.Doubt(Column.Access, message);
        }
        else
        {
            row.Note(Column.Access, message);
        }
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

        if (source is { Encoding: RegisterEncoding.FourQuadrantPowerFactor, Writable: true })
        {
            row.Ask(Column.DataType,
                $"A power factor cannot be written. To write nothing, give {row.Spell(nameof(row.Options.ReadOnly), "true")}");
        }

        if (IsOutput(point.Type) && !source.Writable && row.Options.ReadOnly != true)
        {
            row.Fail(row.Has(Column.Access) ? Column.Access : Column.Table,
                $"A point of type {type} must be a coil or holding register that can be written. Correct this, or make it an input.");
        }
        else if (!source.Readable && (!source.Writable || source.IsPartOfRegister))
        {
            row.Refuse(Column.Access,
                "is not allowed: only an output that fills its whole register can be write-only. Write RW, or remove the row.");
        }

        if (point.Quantity.Standard is not null)
        {
            roster.ClaimRegister(row, point.Quantity.Name);
        }
    }

    private QuantityInfo? Standard(Row row)
    {
        // A maker's several rows named "Frequency" are not all the one quantity.
        var text = row.Has(Column.Quantity) ? row[Column.Quantity]
            : roster.IsRepeated(row.Name) && !row.Name.Contains('.', StringComparison.Ordinal) ? ""
            : row.Name;
        if (!Quantity.TryParse(text, out var quantity) && row.Has(Column.Quantity))
        {
            // The search for the nearest name is too slow for a whole file of wrong ones.
            var suggestion = _suggestionsLeft > 0 ? QuantityCatalog.Suggest(text) : "";
            _suggestionsLeft--;
            row.Refuse(Column.Quantity, $"is not a quantity such as voltage.l1. Correct it, or put it in a column 'name'.{suggestion}");
        }

        return quantity.Standard;
    }
}
