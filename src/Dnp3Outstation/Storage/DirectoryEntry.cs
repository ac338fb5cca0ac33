using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>A time in which a point had one index: that of the events whose ids are above one and up to the other.</summary>
internal readonly record struct IndexPeriod(int Index, long AfterEvent, long LastEvent = long.MaxValue)
{
    public bool IsOpen => LastEvent == long.MaxValue;
}

/// <summary>A point as the store knows it. Its values are stored under its id, and its events under the index that it had then.</summary>
internal sealed class DirectoryEntry(int id, PointType type, string name)
{
    public int Id => id;

    public PointType Type => type;

    public string Name { get; set; } = name;

    public List<IndexPeriod> Periods { get; } = new(1);

    /// <summary>The declared point, or null if it is orphaned.</summary>
    public Point? Point { get; set; }

    /// <summary>Its events that are in the store and in no queue, because it or their master has been removed.</summary>
    public List<StoredEvent>? HeldEvents { get; set; }

    /// <summary>Notes that the events after this one have a new index, or with null that there will be none.</summary>
    public void MoveTo(int? index, long lastEvent)
    {
        var open = Periods.FindIndex(period => period.IsOpen);
        if (open >= 0 && Periods[open].Index == index)
        {
            return;
        }

        if (open >= 0)
        {
            Periods[open] = Periods[open] with { LastEvent = lastEvent };
            Periods.RemoveAll(period => period.AfterEvent == period.LastEvent);
        }

        if (index is not null)
        {
            Periods.Add(new(index.Value, lastEvent));
        }
    }
}
