using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>Finds the point that made a stored event, from the index that the event had at the time.</summary>
internal sealed class EventOwners(PointDirectory directory)
{
    private readonly Dictionary<(PointType Type, int Index), (DirectoryEntry Entry, IndexPeriod Period)[]> _byIndex = directory.Entries
        .SelectMany(entry => entry.Periods, (entry, period) => (Entry: entry, Period: period))
        .GroupBy(held => (held.Entry.Type, held.Period.Index))
        .ToDictionary(group => group.Key, group => group.ToArray());

    private readonly HashSet<(DirectoryEntry, IndexPeriod)> _used = [];

    /// <summary>The declared type that an event's point has, or null for a type that a later version has stored.</summary>
    public static PointType? TypeOf(in StoredEvent stored) =>
        (uint)stored.Type < PointKind.All.Length ? PointKind.Of(stored.Type).Owner : null;

    public DirectoryEntry? Find(in StoredEvent stored)
    {
        if (TypeOf(stored) is not { } type || !_byIndex.TryGetValue((type, stored.Index.Value), out var holders))
        {
            return null;
        }

        foreach (var (entry, period) in holders)
        {
            if (stored.Key.Id > period.AfterEvent && stored.Key.Id <= period.LastEvent)
            {
                if (!period.IsOpen)
                {
                    _used.Add((entry, period));
                }

                return entry;
            }
        }

        return null;
    }

    /// <summary>Once every stored event has been looked up, forgets the past indices that none of them had.</summary>
    public void ForgetUnusedPeriods()
    {
        foreach (var entry in directory.Entries)
        {
            entry.Periods.RemoveAll(period => !period.IsOpen && !_used.Contains((entry, period)));
        }
    }
}
