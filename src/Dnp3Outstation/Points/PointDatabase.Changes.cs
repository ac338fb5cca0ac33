namespace Dnp3Outstation.Points;

internal sealed partial class PointDatabase
{
    /// <summary>A database for the next map, in which each heir has its point's value, baseline, counts and frozen value.</summary>
    public PointDatabase Moved(PointMoves moves)
    {
        var next = new PointDatabase(moves.To, clock, sink) { ChangedAt = MovedAges(moves) };
        next.SetDefaults(_defaults);
        next._marks = _marks is null ? null : moves.Moved(PointType.Counter, _marks);
        foreach (var point in map)
        {
            if (moves.HeirOf(point) is not { } heir)
            {
                continue;
            }

            next[heir.Type].TakeOver(heir.Slot, this[point.Type], point.Slot);
            if (FrozenTypeOf(point) is { } type && _tables[(int)type] is { } frozen)
            {
                next[type].TakeOver(heir.Slot, frozen, point.Slot);
            }

            next.TakeOverOptions(heir, point, this[point.Type].OptionsAt(point.Slot));
        }

        return next;
    }

    // A point that is declared again gets its new options, but for a deadband that has been written.
    private void TakeOverOptions(Point heir, Point point, PointOptions inForce)
    {
        var wanted = heir.Handle == point.Handle ? inForce
            : inForce.Deadband != point.Options.Deadband ? heir.Options with { Deadband = inForce.Deadband }
            : heir.Options;
        if (!ReferenceEquals(inForce, heir.Options))
        {
            this[heir.Type].SetOptions(heir.Slot, inForce);
            SetOptions(heir, wanted);
        }
    }
}
