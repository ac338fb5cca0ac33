using System.Buffers.Binary;

namespace Dnp3Outstation.Objects;

/// <summary>Walks the object headers of a request or a response. What it cannot read ends the walk with a <see cref="Fault"/>.</summary>
internal ref struct ObjectReader(FunctionCode function, ReadOnlySpan<byte> objects)
{
    private readonly ReadOnlySpan<byte> _objects = objects;

    /// <summary>The header last read. After a fault it holds as much as could be read.</summary>
    public ObjectHeader Current { get; private set; }

    public ObjectFault Fault { get; private set; }

    /// <summary>Where the next header starts, or the one with the fault.</summary>
    public int Offset { get; private set; }

    public readonly ObjectReader GetEnumerator() => this;

    public bool MoveNext()
    {
        if (Offset == _objects.Length || Fault != ObjectFault.None)
        {
            return false;
        }

        Fault = Read(_objects[Offset..]);
        return Fault == ObjectFault.None;
    }

    private static int Number(ReadOnlySpan<byte> octets, int size) => size switch
    {
        0 => 0,
        1 => octets[0],
        _ => BinaryPrimitives.ReadUInt16LittleEndian(octets),
    };

    private static int BodySize(Variation? layout, int prefixSize, int count, ReadOnlySpan<byte> body)
    {
        if (layout is { PackedBits: > 0 } && prefixSize == 0)
        {
            return ((count * layout.PackedBits) + 7) / 8;
        }

        if (layout?.Format != ValueFormat.Attribute)
        {
            return count * (prefixSize + (layout?.Size ?? 0));
        }

        var size = 0;
        for (var n = 0; n < count && size <= body.Length; n++)
        {
            size += prefixSize + 2;
            size += size <= body.Length ? AttributeValue.Length(body[(size - 2)..]) : 0;
        }

        return size;
    }

    private ObjectFault Read(ReadOnlySpan<byte> rest)
    {
        if (rest.Length < 3)
        {
            Current = default;
            return ObjectFault.Truncated;
        }

        var (group, variation, qualifier) = (rest[0], rest[1], (Qualifier)rest[2]);
        Current = new() { Group = group, Variation = variation, Qualifier = qualifier };
        var carriesObjects = CarriesObjects(group) && qualifier != Qualifier.All;
        var layout = Variations.Find(group, variation);
        if (layout is null && (carriesObjects || variation != 0 || Variations.GroupName(group) is null))
        {
            return ObjectFault.UnknownObject;
        }

        if (!qualifier.IsKnown())
        {
            return ObjectFault.UnknownQualifier;
        }

        var headerSize = qualifier.HeaderSize();
        if (rest.Length < headerSize)
        {
            return ObjectFault.Truncated;
        }

        var numberSize = qualifier.NumberSize();
        var first = Number(rest[3..], numberSize);
        var (start, count) = qualifier.IsRange() ? (first, Number(rest[(3 + numberSize)..], numberSize) - first + 1) : (0, first);
        if (count < 1 && qualifier.IsRange())
        {
            return ObjectFault.BadRange;
        }

        layout = carriesObjects ? layout : null;
        var size = BodySize(layout, qualifier.PrefixSize(), count, rest[headerSize..]);
        if (size > rest.Length - headerSize)
        {
            return ObjectFault.Truncated;
        }

        Current = Current with
        {
            Start = start,
            Count = count,
            Layout = layout,
            Body = rest.Slice(headerSize, size),
            BodyOffset = Offset + headerSize,
        };
        Offset += headerSize + size;
        return ObjectFault.None;
    }

    private readonly bool CarriesObjects(byte group) => function switch
    {
        FunctionCode.Read or (>= FunctionCode.Freeze and <= FunctionCode.FreezeAndClearNoAck) => false,
        FunctionCode.EnableUnsolicited or FunctionCode.DisableUnsolicited or FunctionCode.AssignClass => false,
        FunctionCode.FreezeAtTime or FunctionCode.FreezeAtTimeNoAck => group == Variations.TimeGroup,
        _ => true,
    };
}
