using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>A store that starts empty, and lets a test watch, delay or fail each commit.</summary>
internal sealed class HookedStore(Action<StoreChanges> commit) : IOutstationStore
{
    public StoredData Load() => new([], new Dictionary<string, byte[]>());

    public void Commit(StoreChanges changes) => commit(changes);

    public void Dispose()
    {
    }
}
