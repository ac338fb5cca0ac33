namespace Dnp3Outstation.Points;

/// <summary>
/// Where each point of one map is in the next. Its heir is the point with the same handle, or else the only new point that has its type
/// and name.
/// </summary>
internal sealed class PointMoves
{
    /// <summary>The slot of a point that has no heir.</summary>
    public const int Gone = -1;

    private readonly Dictionary<Point, Point> _heirs = [];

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
            if ((to.TwinOf(point) ?? (isDeclaredAgain ? coming[key].First() : null)) is { } heir)
            {
                _heirs.Add(point, heir);
            }
        }
    }

    public PointMap From { get; }

    public PointMap To { get; }

    /// <summary>The points of the next map that continue none.</summary>
    public IEnumerable<Point> Newcomers => To.Except(_heirs.Values);

    public Point? HeirOf(Point point) => _heirs.GetValueOrDefault(point);

    public Point? HeirAt(PointType type, int slot) => HeirOf(From.Seal(PointKind.Of(type).Owner).Points[slot]);

    public HashSet<Point> HeirsOf(IEnumerable<Point> points) => [.. points.Select(HeirOf).OfType<Point>()];

    /// <summary>Whether an index of this type means another point in the next map.</summary>
    public bool ReusesIndex(PointType type) =>
        From.Seal(type).Points.Any(point => To.Find(type, point.Index) is { } holder && holder != HeirOf(point));

    /// <summary>Copies what is kept for each slot to its heir's slot, in a new array.</summary>
    public T[] Moved<T>(PointType type, T[] bySlot)
    {
        var moved = new T[To.Seal(PointKind.Of(type).Owner).Points.Length];
        for (var slot = 0; slot < bySlot.Length; slot++)
        {
            if (HeirAt(type, slot) is { } heir)
            {
                moved[heir.Slot] = bySlot[slot];
            }
        }

        return moved;
    }
}
