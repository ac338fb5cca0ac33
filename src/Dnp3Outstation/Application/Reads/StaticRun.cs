using System.Runtime.CompilerServices;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Consecutive slots of a table that a read returns. It holds no value, and spares the planner a look at the table.</summary>
internal readonly struct StaticRun(PointTable table, Range slots, byte group, byte variation)
{
    public PointTable Table { get; } = table;

    public Sample[] Samples { get; } = table.Samples;

    public int Start { get; } = slots.Start.Value;

    public int Count { get; init; } = slots.End.Value - slots.Start.Value;

    public byte Group { get; } = group;

    /// <summary>The variation that was asked for, or 0.</summary>
    public byte Variation { get; } = variation;

    /// <inheritdoc cref="PointTable.CommonVariation"/>
    public byte CommonVariation { get; } = table.CommonVariation;

    /// <inheritdoc cref="PointTable.HasDerivedValues"/>
    public bool HasDerivedValues { get; } = table.HasDerivedValues;

    public bool HasStrings { get; } = table.Strings is not null;

    /// <summary>Starts fetching the first samples. The processor follows the rest by itself.</summary>
    public void PrefetchSamples()
    {
        const int MostOctets = 1024;
        var size = Unsafe.SizeOf<Sample>();
        Prefetch.From(Prefetch.AddressOf(Samples) + (Start * size), Math.Min(Count * size, MostOctets));
    }
}
