using System.Buffers.Binary;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

/// <summary>
/// Keeps where intervals and deltas start, for counters whose totals survive a restart. The values are little-endian 32-bit numbers; never
/// change them or their names.
/// </summary>
internal sealed class StoredCounts(Station station) : ICountMarkStore
{
    private const string Marks = "counts", DeltaPrefix = "delta/";

    public bool FollowsLoss => station.Context.Journal.Get(StateKeys.Loss) is not null;

    public CountMarks? Load(Point counter) => Read(counter, Marks) is [var origin, var counts, var atFreeze, var atClear]
        ? new() { Origin = origin, CountsAtFreeze = counts, SeriesAtFreeze = atFreeze, SeriesAtClear = atClear }
        : null;

    // A freeze starts a commit by itself, and the first marks matter only together with the owner's total.
    public void Save(Point counter, in CountMarks marks) =>
        Write(counter, Marks, canWait: true, marks.Origin, marks.CountsAtFreeze, marks.SeriesAtFreeze, marks.SeriesAtClear);

    /// <summary>The counts up to which a master has confirmed a counter's running delta.</summary>
    public DeltaMark LoadConfirmed(string master, int slot) => !IsKept(slot) ? default
        : Read(CounterAt(slot), DeltaPrefix + master) is [var counts, var series] ? new(counts, series)
        : new(0, FollowsLoss ? uint.MaxValue : 0);

    /// <summary>Starts a commit at once, since a confirm that is lost makes the master take the same counts twice.</summary>
    public void SaveConfirmed(string master, int slot, DeltaMark mark)
    {
        if (IsKept(slot))
        {
            Write(CounterAt(slot), DeltaPrefix + master, canWait: false, mark.Counts, mark.Series);
            station.Context.Journal.Hurry();
        }
    }

    private bool IsKept(int slot) => station.Context.Journal.Pending is not null && station.Database.HasOwner(slot);

    private Point CounterAt(int slot) => station.Database[PointType.Counter].Points[slot];

    private uint[] Read(Point counter, string part)
    {
        var journal = station.Context.Journal;
        var octets = journal.Pending is null ? null : journal.Get(journal.KeyOf(counter, part));
        return octets is null || octets.Length % sizeof(uint) != 0
            ? []
            : [.. octets.Chunk(sizeof(uint)).Select(number => BinaryPrimitives.ReadUInt32LittleEndian(number))];
    }

    private void Write(Point counter, string part, bool canWait, params ReadOnlySpan<uint> numbers)
    {
        var journal = station.Context.Journal;
        if (journal.Pending is null)
        {
            return;
        }

        Span<byte> octets = stackalloc byte[numbers.Length * sizeof(uint)];
        for (var n = 0; n < numbers.Length; n++)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(octets[(n * sizeof(uint))..], numbers[n]);
        }

        journal.Set(journal.KeyOf(counter, part), octets, canWait);
    }
}
