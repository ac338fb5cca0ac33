namespace Dnp3Outstation.Points;

/// <summary>
/// Where each point of one map is in the next. Its successor is the point with the same handle, or else the only new point that has its
/// type and name.
/// </summary>
internal sealed class PointMoves
{
    /// <summary>The slot of a point that has no successor.</summary>
    public const int Removed = -1;

    private readonly Dictionary<Point, Point> _successors = [];

    public PointMoves(PointMap from, PointMap to)
    {
        From = from;
        To = to;
        from.Seal(default);
        to.Seal(default);
        var leaving = from.Where(point => to.TwinOf(point) is null).ToLookup(point => (point.Type, point.Name));
        var coming = to.Where(point => from.TwinOf(point) is null).ToLookup(point => (point.Type, point.Name));
        foreach (var point in from)
        {
            var key = (point.Type, point.Name);
            var isDeclaredAgain = !string.IsNullOrWhiteSpace(point.Name) && leaving[key].Count() == 1 && coming[key].Count() == 1;
            if ((to.TwinOf(point) ?? (isDeclaredAgain ? coming[key].First() : null)) is { } successor)
            {
                _successors.Add(point, successor);
            }
        }
    }

    public PointMap From { get; }

    public PointMap To { get; }

    /// <summary>The points of the next map that continue none.</summary>
    public IEnumerable<Point> Added => To.Except(_successors.Values);

    public Point? SuccessorOf(Point point) => _successors.GetValueOrDefault(point);

    public Point? SuccessorAt(PointType type, int slot) => SuccessorOf(From.Seal(PointKind.Of(type).Owner).Points[slot]);

    public HashSet<Point> SuccessorsOf(IEnumerable<Point> points) => [.. points.Select(SuccessorOf).OfType<Point>()];

    /// <summary>Whether an index of this type means another point in the next map.</summary>
    public bool ReusesIndex(PointType type) =>
        From.Seal(type).Points.Any(point => To.Find(type, point.Index) is { } holder && holder != SuccessorOf(point));

    /// <summary>Copies what is kept for each slot to its successor's slot, in a new array.</summary>
    public T[] Moved<T>(PointType type, T[] bySlot)
    {
        var moved = new T[To.Seal(PointKind.Of(type).Owner).Points.Length];
        for (var slot = 0; slot < bySlot.Length; slot++)
        {
            if (SuccessorAt(type, slot) is { } successor)
            {
                moved[successor.Slot] = bySlot[slot];
            }
        }

        return moved;
    }
}
