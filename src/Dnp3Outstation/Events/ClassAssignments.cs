using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Events;

/// <summary>The classes and event variations that one master has assigned, over those that the points were declared with.</summary>
internal sealed class ClassAssignments(string master, Journal journal)
{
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
        _variations ??= new byte[PointKind.All.Length];
        _variations[(int)kind.Type] = variation;
        journal.Set(StateKeys.EventVariation(master, kind), [variation]);
    }

    public void Follow(PointMoves moves)
    {
        for (var type = 0; type < _classes?.Length; type++)
        {
            _classes[type] = _classes[type] is { } bySlot ? moves.Moved((PointType)type, bySlot) : null;
        }
    }

    public void Save(PointKind kind, PointTable table)
    {
        if (journal.Pending is null || _classes?[(int)kind.Type] is not { } classes)
        {
            return;
        }

        var part = StateKeys.Class(master, kind.EventGroup);
        for (var slot = 0; slot < classes.Length; slot++)
        {
            if (classes[slot] is { } eventClass)
            {
                journal.Set(journal.KeyOf(table.Points[slot], part), [(byte)eventClass]);
            }
        }
    }

    public void Restore(PointDatabase database)
    {
        foreach (var kind in PointKind.All.Where(kind => kind.EventGroup != 0))
        {
            var table = database[kind.Owner];
            var part = StateKeys.Class(master, kind.EventGroup);
            for (var slot = 0; slot < table.Points.Length; slot++)
            {
                if (journal.Get(journal.KeyOf(table.Points[slot], part)) is [<= (byte)EventClass.Class3 and var stored])
                {
                    Assign(kind, table, slot, (EventClass)stored);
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
