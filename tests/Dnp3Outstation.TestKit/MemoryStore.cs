using System.Collections.Concurrent;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.TestKit;

/// <summary>A store that outlives its outstation, so that a test can give it to the next one.</summary>
public sealed class MemoryStore : IOutstationStore
{
    private Dictionary<EventKey, StoredEvent> _events = [];

    public ConcurrentDictionary<string, byte[]> Values { get; private init; } = [];

    /// <summary>Loses every commit, as after a power cut, until the next outstation loads the store.</summary>
    public bool IsCut { get; set; }

    /// <summary>What a power cut at this moment would leave.</summary>
    public MemoryStore Copy() => new() { _events = new(_events), Values = new(Values) };

    public StoredData Load()
    {
        IsCut = false;
        return new([.. _events.Values.OrderBy(stored => stored.Key.Id)], new Dictionary<string, byte[]>(Values));
    }

    public void Commit(StoreChanges changes)
    {
        if (IsCut)
        {
            return;
        }

        changes.Added.ToList().ForEach(added => _events.Add(added.Key, added));
        changes.Removed.ToList().ForEach(key => _events.Remove(key));
        foreach (var (key, value) in changes.Values)
        {
            if (value is null)
            {
                Values.TryRemove(key, out _);
            }
            else
            {
                Values[key] = value;
            }
        }
    }

    public void Dispose()
    {
    }
}
