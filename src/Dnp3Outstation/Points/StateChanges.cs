using System.Buffers;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Points;

/// <summary>A value of the application's own to keep or, with no place in the buffer, to forget. It may belong to a point.</summary>
internal readonly record struct StateChange(Point? Point, string Key, Range? Place, bool CanWait);

/// <summary>The stored values of a batch. Their octets share one buffer, so that filling a batch again allocates nothing.</summary>
internal sealed class StateChanges
{
    private readonly List<StateChange> _changes = [];
    private readonly ArrayBufferWriter<byte> _octets = new();

    public int Count => _changes.Count;

    public ReadOnlySpan<StateChange> Changes => CollectionsMarshal.AsSpan(_changes);

    public ReadOnlySpan<byte> Octets => _octets.WrittenSpan;

    public void Set(Point? point, string key, ReadOnlySpan<byte> value, bool canWait)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        var start = _octets.WrittenCount;
        _octets.Write(value);
        _changes.Add(new(point, key, start.._octets.WrittenCount, canWait));
    }

    public void Remove(Point? point, string key)
    {
        ArgumentException.ThrowIfNullOrEmpty(key);
        _changes.Add(new(point, key, null, CanWait: false));
    }

    public void Clear()
    {
        _changes.Clear();
        _octets.ResetWrittenCount();
    }
}
