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

    internal void Clear()
    {
        Added.Clear();
        Removed.Clear();
        Values.Clear();
    }
}
