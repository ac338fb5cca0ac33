using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>Keeps the marks of counters that have an owner across restarts.</summary>
internal interface ICountMarkStore
{
    CountMarks? Load(Point counter);

    void Save(Point counter, in CountMarks marks);
}

/// <summary>Where a counter stood at its last freeze and its last clear, which the next interval is measured from.</summary>
internal struct CountMarks
{
    public const byte Discontinuity = (byte)Quality.ReferenceError;

    /// <summary>Whether its last value came with a total and a series. If not, its counts are worked out from its values.</summary>
    public bool HasOwner;

    /// <summary>The owner's total when the counter had no counts.</summary>
    public uint Origin;
    public uint Series;
    public uint CountsAtFreeze;
    public uint SeriesAtFreeze;
    public uint SeriesAtClear;

    public readonly byte RunningFlags(byte flags) => Series == SeriesAtFreeze ? (byte)(flags & ~Discontinuity) : flags;

    /// <summary>Ends an interval, and gives the frozen sample its delta and flags.</summary>
    public void Freeze(ref Sample frozen, uint counts, bool clear)
    {
        frozen.Counts = counts - CountsAtFreeze;
        if (HasOwner && (Series != SeriesAtFreeze || (clear && Series != SeriesAtClear)))
        {
            frozen.Flags |= Discontinuity;
        }

        CountsAtFreeze = counts;
        SeriesAtFreeze = Series;
        SeriesAtClear = clear ? Series : SeriesAtClear;
    }
}
