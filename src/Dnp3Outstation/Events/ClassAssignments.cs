using System.Buffers.Binary;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Events;

/// <summary>The classes and event variations that one master has assigned, over those that the points were declared with.</summary>
internal sealed class ClassAssignments(string master, Journal journal)
{
    private const int StoredEntrySize = 3;

    private EventClass?[]?[]? _classes;
    private byte[]? _variations;

    public EventClass ClassOf(PointKind kind, int slot, EventClass declared) => _classes?[(int)kind.Type]?[slot] ?? declared;

    /// <summary>The variation that came with an assignment, or 0.</summary>
    public byte VariationOf(PointKind kind) => _variations?[(int)kind.Type] ?? 0;

    public void Assign(PointKind kind, PointTable table, int slot, EventClass eventClass)
    {
        _classes ??= new EventClass?[]?[PointKind.All.Length];
        (_classes[(int)kind.Type] ??= new EventClass?[table.Points.Length])[slot] = eventClass;
    }

    public void AssignVariation(PointKind kind, byte variation)
    {
        (_variations ??= new byte[PointKind.All.Length])[(int)kind.Type] = variation;
        journal.Set(StateKeys.EventVariation(master, kind), [variation]);
    }

    /// <summary>Stores a type's assignments by index, since slots change with the point map.</summary>
    public void Save(PointKind kind, PointTable table)
    {
        if (journal.Pending is null || _classes?[(int)kind.Type] is not { } classes)
        {
            return;
        }

        List<byte> stored = [];
        for (var slot = 0; slot < classes.Length; slot++)
        {
            if (classes[slot] is { } eventClass)
            {
                stored.AddRange((byte)table.Samples[slot].Index, (byte)(table.Samples[slot].Index >> 8), (byte)eventClass);
            }
        }

        journal.Set(StateKeys.Classes(master, kind), [.. stored]);
    }

    public void Restore(PointDatabase database)
    {
        foreach (var kind in PointKind.All)
        {
            var table = database[kind.Owner];
            ReadOnlySpan<byte> stored = journal.Get(StateKeys.Classes(master, kind));
            for (; stored.Length >= StoredEntrySize; stored = stored[StoredEntrySize..])
            {
                if (table.SlotOf(BinaryPrimitives.ReadUInt16LittleEndian(stored)) is >= 0 and var slot
                    && stored[2] <= (int)EventClass.Class3)
                {
                    Assign(kind, table, slot, (EventClass)stored[2]);
                }
            }

            if (journal.Get(StateKeys.EventVariation(master, kind)) is [var variation]
                && Variations.Find(kind.EventGroup, variation) is not null)
            {
                AssignVariation(kind, variation);
            }
        }
    }
}
