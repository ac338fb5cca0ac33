namespace Dnp3Outstation.Points;

internal sealed partial class PointDatabase
{
    /// <summary>When each point last changed. Null unless a history is kept, as an update otherwise needs no clock.</summary>
    public Dictionary<Point, TimeSpan>? ChangedAt { get; set; }

    /// <summary>Each successor has its point's age, and a new point starts now.</summary>
    private Dictionary<Point, TimeSpan>? MovedAges(PointMoves moves) => ChangedAt?
        .Where(each => moves.SuccessorOf(each.Key) is not null).Select(each => (moves.SuccessorOf(each.Key)!, each.Value))
        .Concat(moves.Added.Select(point => (point, clock.Elapsed))).ToDictionary();

    private void NoteAge(PointTable table, Point point, in Change change)
    {
        ref readonly var sample = ref table.Samples[point.Slot];
        var differs = change.Extra is byte[] octets
            ? !octets.AsSpan().SequenceEqual(table.Strings![point.Slot])
            : change.Flags != sample.Flags || (change.Kind != ChangeKind.Quality && !change.Value.Equals(sample.Value));
        if (change.SetsValue && differs)
        {
            ChangedAt![point] = clock.Elapsed;
        }
    }
}
