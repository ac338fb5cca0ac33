using System.Buffers.Binary;

namespace Dnp3Outstation.Objects;

/// <summary>An object header, with the indices and objects that follow it.</summary>
internal readonly ref struct ObjectHeader
{
    public byte Group { get; init; }

    public byte Variation { get; init; }

    public Qualifier Qualifier { get; init; }

    /// <summary>The first index of a range, else 0.</summary>
    public int Start { get; init; }

    public int Count { get; init; }

    /// <summary>The layout of the objects, or null where the function carries none.</summary>
    public Variation? Layout { get; init; }

    public ReadOnlySpan<byte> Body { get; init; }

    /// <summary>Where <see cref="Body"/> starts among the fragment's objects.</summary>
    public int BodyOffset { get; init; }

    /// <summary>Octets from one index to the next, for objects that are neither packed nor attributes.</summary>
    public int Stride => Qualifier.PrefixSize() + (Layout?.Size ?? 0);

    public int IndexAt(int position) => Qualifier.PrefixSize() switch
    {
        0 => Start + position,
        1 => Body[position * Stride],
        _ => BinaryPrimitives.ReadUInt16LittleEndian(Body[(position * Stride)..]),
    };

    public ObjectValue ValueAt(int position)
    {
        var layout = Layout ?? throw new InvalidOperationException("The header has no objects.");
        var bits = layout.PackedBits;
        return bits > 0 && Qualifier.PrefixSize() == 0
            ? new() { Value = (Body[position * bits / 8] >> (position * bits % 8)) & ((1 << bits) - 1) }
            : ObjectValue.Read(layout, Body.Slice((position * Stride) + Qualifier.PrefixSize(), layout.Size));
    }
}
