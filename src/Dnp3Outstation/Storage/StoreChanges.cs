namespace Dnp3Outstation.Storage;

/// <summary>What has happened since the last commit. Add before removing: an event can be in both lists.</summary>
public sealed class StoreChanges
{
    /// <summary>New events, in order of occurrence.</summary>
    public IList<StoredEvent> Added { get; } = new List<StoredEvent>();

    /// <summary>Events that were confirmed, or dropped from a full buffer.</summary>
    public IList<EventKey> Removed { get; } = new List<EventKey>();

    /// <summary>Named values to set, or where null to remove.</summary>
    public IDictionary<string, byte[]?> Values { get; } = new Dictionary<string, byte[]?>();

    internal int Count => Added.Count + Removed.Count + Values.Count;

    /// <summary>Forgets the events that have come and gone, so that changes which wait for a failed store do not grow for ever.</summary>
    internal void DropCancelledEvents()
    {
        HashSet<EventKey> removed = [.. Removed];
        ((List<StoredEvent>)Added).RemoveAll(added => removed.Remove(added.Key));
        ((List<EventKey>)Removed).RemoveAll(key => !removed.Contains(key));
    }

    /// <summary>Puts these changes behind earlier ones, and is then empty.</summary>
    internal void MoveTo(StoreChanges earlier)
    {
        ((List<StoredEvent>)earlier.Added).AddRange(Added);
        ((List<EventKey>)earlier.Removed).AddRange(Removed);
        foreach (var (key, value) in Values)
        {
            earlier.Values[key] = value;
        }

        Clear();
    }

    internal void Clear()
    {
        Added.Clear();
        Removed.Clear();
        Values.Clear();
    }
}
