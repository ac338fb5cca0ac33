using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>Keeps the marks of counters that have an owner across restarts.</summary>
internal interface ICountMarkStore
{
    /// <summary>Whether a counter without marks may have lost them with an earlier store.</summary>
    bool FollowsLoss { get; }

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

    /// <summary>Whether the owner last gave it as not online. Its counts then wait for an interval that is.</summary>
    public bool IsInDoubt;

    /// <summary>How many counts the owner has withdrawn.</summary>
    public uint Retracted;

    /// <summary>Whether a reader who has reached this mark was given counts that have been withdrawn.</summary>
    public readonly bool IsOverReported(uint mark, uint counts) => HasOwner && mark != counts && mark - counts <= Retracted;

    public readonly bool Withholds => HasOwner && IsInDoubt;

    public readonly byte RunningFlags(byte flags) => Series == SeriesAtFreeze ? (byte)(flags & ~Discontinuity) : flags;

    /// <summary>Ends an interval, and gives the frozen sample its delta and flags.</summary>
    public void Freeze(ref Sample frozen, uint counts, bool clear)
    {
        if (Withholds)
        {
            frozen.Counts = 0;
            frozen.Value = clear ? 0 : frozen.Value;
            return;
        }

        var isOverReported = IsOverReported(CountsAtFreeze, counts);
        frozen.Counts = isOverReported ? 0 : counts - CountsAtFreeze;
        if (isOverReported || (HasOwner && (Series != SeriesAtFreeze || (clear && Series != SeriesAtClear))))
        {
            frozen.Flags |= Discontinuity;
        }

        CountsAtFreeze += frozen.Counts;
        SeriesAtFreeze = Series;
        SeriesAtClear = clear ? Series : SeriesAtClear;
    }
}
