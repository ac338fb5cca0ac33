using System.Buffers.Binary;
using System.Globalization;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>
/// Format 1 has no directory, and keeps everything by index. Its data goes to the point that has the index at the first start, or to an
/// unnamed orphaned point. The changes are committed together, so a crash leaves one format or the other.
/// </summary>
internal sealed class Format1Migration(Journal journal, PointMap map)
{
    private const int ClassEntrySize = 3;

    /// <summary>Call while the journal's last event id is 0, so that the points own their indices from the first event on.</summary>
    public void Run(IEnumerable<StoredEvent> events)
    {
        journal.Directory.Follow(map);
        foreach (var stored in events)
        {
            if (EventOwners.TypeOf(stored) is { } type)
            {
                IdOf(type, stored.Index.Value);
            }
        }

        foreach (var key in journal.KeysUnder(StateKeys.Protocol))
        {
            if (TryMove(key[StateKeys.Protocol.Length..].Split('/', 3), journal.Get(key)))
            {
                journal.Remove(key);
            }
        }
    }

    private static int? Number(string text) => ushort.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static PointKind? KindOf(string group) => PointKind.OfGroup(Number(group) ?? 0);

    private bool TryMove(string[] name, ReadOnlySpan<byte> value)
    {
        switch (name)
        {
            case ["frozen", var group, var number] when KindOf(group) is { } kind && Number(number) is { } index:
                Set(kind.Owner, index, StateKeys.Frozen, value);
                return true;
            case ["deadband", var number] when Number(number) is { } index:
                Set(PointType.AnalogInput, index, StateKeys.Deadband, value);
                return true;
            case ["interval", var number] when Number(number) is { } index:
                Set(PointType.TimeAndInterval, index, StateKeys.Interval, value);
                return true;
            case ["classes", var group, var master] when KindOf(group) is { } kind:
                for (; value.Length >= ClassEntrySize; value = value[ClassEntrySize..])
                {
                    Set(kind.Owner, BinaryPrimitives.ReadUInt16LittleEndian(value), StateKeys.Class(master, kind.EventGroup), [value[2]]);
                }

                return true;
            default:
                return false;
        }
    }

    private void Set(PointType type, int index, string part, ReadOnlySpan<byte> value) =>
        journal.Set(StateKeys.OfPoint(IdOf(type, index), part), value);

    private int IdOf(PointType type, int index)
    {
        if (map.Find(type, index) is { } point)
        {
            return journal.Directory.IdOf(point);
        }

        var orphan = journal.Directory.FindOrAdd(type, StoredNames.OfUnnamed(type, index));
        orphan.MoveTo(index, lastEvent: 0);
        return orphan.Id;
    }
}
