namespace Dnp3Outstation.Points;

internal sealed partial class PointDatabase
{
    /// <summary>A database for the next map, in which each successor has its point's value, baseline, counts and frozen value.</summary>
    public PointDatabase Moved(PointMoves moves)
    {
        var next = new PointDatabase(moves.To, clock, sink) { ChangedAt = MovedAges(moves) };
        next.SetDefaults(_defaults);
        next._marks = _marks is null ? null : moves.Moved(PointType.Counter, _marks);
        foreach (var point in map)
        {
            if (moves.SuccessorOf(point) is not { } successor)
            {
                continue;
            }

            next[successor.Type].TakeOver(successor.Slot, this[point.Type], point.Slot);
            if (FrozenTypeOf(point) is { } type && _tables[(int)type] is { } frozen)
            {
                next[type].TakeOver(successor.Slot, frozen, point.Slot);
            }

            next.TakeOverOptions(successor, point, this[point.Type].OptionsAt(point.Slot));
        }

        return next;
    }

    // A point that is declared again gets its new options, but for a deadband that has been written.
    private void TakeOverOptions(Point successor, Point point, PointOptions inForce)
    {
        var wanted = successor.Handle == point.Handle ? inForce
            : inForce.Deadband != point.Options.Deadband ? successor.Options with { Deadband = inForce.Deadband }
            : successor.Options;
        if (!ReferenceEquals(inForce, successor.Options))
        {
            this[successor.Type].SetOptions(successor.Slot, inForce);
            SetOptions(successor, wanted);
        }
    }
}
