using Dnp3Outstation.Storage;

namespace Dnp3Outstation.TestKit;

/// <summary>A store that outlives its outstation, so that a test can give it to the next one.</summary>
public sealed class MemoryStore : IOutstationStore
{
    private readonly List<StoredEvent> _events = [];
    private readonly Dictionary<string, byte[]?> _values = [];

    public StoredData Load() =>
        new([.. _events], _values.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!));

    public void Commit(StoreChanges changes)
    {
        _events.AddRange(changes.Added);
        _events.RemoveAll(stored => changes.Removed.Contains(stored.Key));
        changes.Values.ToList().ForEach(pair => _values[pair.Key] = pair.Value);
    }

    public void Dispose()
    {
    }
}
