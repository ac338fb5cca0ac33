namespace Dnp3Outstation.Points;

// A device's map is shared between outstations, and a point's slot is its place in that map alone. So an outstation that has further
// points gets two more maps: a joined one that lists everybody's handles, and a merged one of twins, which its database uses.
public sealed partial class PointMap
{
    private PointMap? _device;
    private PointMap? _application;
    private Change[] _twinned = [];

    /// <summary>The map that lists the points as the application knows them: this one, unless it is a merged map.</summary>
    internal PointMap Handles { get => field ?? this; private init; }

    /// <summary>A map that lists the points of both, and takes further ones without changing either.</summary>
    internal static PointMap Join(PointMap device, PointMap application)
    {
        var beside = application == device || application.Count == 0 ? null : application;
        if (beside?.FirstOrDefault(point => device.Find(point.Type, point.Index) is not null) is { } clash)
        {
            throw new ArgumentException($"{clash}: the index is taken by the profile's {device.Find(clash.Type, clash.Index)}.");
        }

        return new() { _device = device, _application = beside };
    }

    internal bool Holds(Point point) => Includes(point.Map);

    internal bool Includes(PointMap map) => map == this || map == _device || _application?.Includes(map) == true;

    /// <summary>The point that this map has for a handle that it is known to include.</summary>
    internal Point TwinOf(Point handle) => handle.Map == this ? handle : _points[Key(handle.Type, handle.Index)];

    /// <summary>The same changes, to this map's own points. A merged map belongs to one outstation, whose lock guards the result.</summary>
    internal ReadOnlySpan<Change> ToTwins(ReadOnlySpan<Change> changes)
    {
        if (Handles == this)
        {
            return changes;
        }

        if (_twinned.Length < changes.Length)
        {
            _twinned = new Change[changes.Length];
        }

        for (var n = 0; n < changes.Length; n++)
        {
            _twinned[n] = changes[n] with { Point = TwinOf(changes[n].Point) };
        }

        return _twinned.AsSpan(0, changes.Length);
    }

    /// <summary>The map to build a database from. Twins are made only if there are points beside a device's.</summary>
    internal PointMap Merged()
    {
        if (_device is null)
        {
            return this;
        }

        // A point that was added later would be listed, but not served.
        foreach (var part in (ReadOnlySpan<PointMap?>)[this, _device, _application])
        {
            part?.Seal(PointType.BinaryInput);
        }

        if (Count == _device.Count)
        {
            return _device;
        }

        var merged = new PointMap { Handles = this };
        foreach (var point in this)
        {
            merged.Add(point.Type, point.Index, point.Name, point.Options).Handle = point;
        }

        return merged;
    }
}
