namespace Dnp3Outstation.Points;

// A map can be shared between outstations, and a point's slot is its place in that map alone. So an outstation whose points come from
// several maps gets two more: a listing of everybody's handles, and a merged map of twins, which its database uses. That is so beside
// a profile, and after a change of points while running.
public sealed partial class PointMap
{
    private PointMap? _device;
    private PointMap? _application;
    private bool _isListing;

    /// <summary>The map that lists the points as the application knows them: this one, unless it is a merged map.</summary>
    internal PointMap Handles { get => field ?? this; private init; }

    /// <summary>Whether its points are served beside those of another map, so that one batch may hold both.</summary>
    internal bool IsAddition { get; set; }

    /// <summary>A listing of the points of both, which takes further ones without changing either.</summary>
    internal static PointMap Join(PointMap device, PointMap application)
    {
        var beside = application == device || application.Count == 0 ? null : application;
        if (beside?.FirstOrDefault(point => device.Find(point.Type, point.Index) is not null) is { } clash)
        {
            throw new ArgumentException($"{clash}: the index is taken by the profile's {device.Find(clash.Type, clash.Index)}.");
        }

        beside?.IsAddition = true;
        return new() { _device = device, _application = beside, _isListing = true, IsAddition = true };
    }

    /// <summary>A listing of these handles.</summary>
    /// <exception cref="ArgumentException">Two have the same type and index.</exception>
    internal static PointMap List(IEnumerable<Point> handles)
    {
        var listing = new PointMap { _isListing = true };
        foreach (var handle in handles)
        {
            listing.Put(handle);
        }

        return listing;
    }

    internal bool Holds(Point point) => Find(point.Type, point.Index) == point;

    /// <summary>The point that this map has for a handle, or for an earlier map's twin of it; null if it has none.</summary>
    internal Point? TwinOf(Point point) =>
        point.Map == this ? point
        : point.LatestTwin is { } latest && latest.Map == this ? latest
        : _points.TryGetValue(Key(point.Type, point.Index), out var twin) && twin.Handle == point.Handle ? twin
        : null;

    /// <summary>The map to build a database from. Twins are made only if the points come from several maps.</summary>
    internal PointMap Merged()
    {
        if (!_isListing)
        {
            return this;
        }

        // A point that was added later would be listed, but not served.
        Close();
        if (Count == _device?.Count)
        {
            return _device.Merged();
        }

        var merged = new PointMap { Handles = this };
        foreach (var point in this)
        {
            var twin = merged.Add(point.Type, point.Index, point.Name, point.Options);
            twin.Handle = point;
            point.LatestTwin = twin;
        }

        return merged;
    }

    /// <summary>Refuses further points.</summary>
    internal void Close()
    {
        _isClosed = true;
        _device?.Close();
        _application?.Close();
    }
}
