using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Dnp3Outstation.Points;

/// <summary>
/// The points of an outstation. Declare them before it is built, and use <see cref="Outstation.ChangePoints"/> after that. Any number of
/// outstations can share a map.
/// </summary>
[SuppressMessage("Naming", "CA1710", Justification = "The field's own term.")]
public sealed partial class PointMap : IReadOnlyCollection<Point>
{
    private readonly Dictionary<int, Point> _points = [];
    private readonly Lock _sealing = new();
    private (Point[] Points, PointOptions[] Options)[]? _sorted;
    private bool _isClosed;

    /// <inheritdoc/>
    public int Count => _points.Count + (_device?.Count ?? 0) + (_application?.Count ?? 0);

    /// <summary>Declares a point.</summary>
    /// <exception cref="ArgumentException">The index is taken, or an option is out of range.</exception>
    /// <exception cref="InvalidOperationException">An outstation has started with this map, or has used it.</exception>
    public Point Add(PointType type, PointIndex index, string? name = null, PointOptions? options = null)
    {
        if (_isClosed)
        {
            throw new InvalidOperationException("An outstation is using this map. Add the point with Outstation.ChangePoints.");
        }

        var declaration = new Point.Declaration(this, index, name, options ?? PointOptions.Default);
        Point point = type switch
        {
            PointType.BinaryInput => new BinaryInput(declaration),
            PointType.DoubleBitInput => new DoubleBitInput(declaration),
            PointType.BinaryOutput => new BinaryOutput(declaration),
            PointType.Counter => new Counter(declaration),
            PointType.AnalogInput => new AnalogInput(declaration),
            PointType.AnalogOutput => new AnalogOutput(declaration),
            PointType.TimeAndInterval => new TimeAndInterval(declaration),
            PointType.OctetString => new OctetString(declaration),
            _ => throw new ArgumentException($"{type} points are not declared: they follow from other points' options."),
        };
        try
        {
            options?.Validate(type);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException($"{point}: {error.Message}", error);
        }

        Put(point);
        return point;
    }

    /// <inheritdoc cref="Add"/>
    public BinaryInput AddBinaryInput(PointIndex index, string? name = null, PointOptions? options = null) =>
        (BinaryInput)Add(PointType.BinaryInput, index, name, options);

    /// <inheritdoc cref="Add"/>
    public DoubleBitInput AddDoubleBitInput(PointIndex index, string? name = null, PointOptions? options = null) =>
        (DoubleBitInput)Add(PointType.DoubleBitInput, index, name, options);

    /// <inheritdoc cref="Add"/>
    public BinaryOutput AddBinaryOutput(PointIndex index, string? name = null, PointOptions? options = null) =>
        (BinaryOutput)Add(PointType.BinaryOutput, index, name, options);

    /// <inheritdoc cref="Add"/>
    public Counter AddCounter(PointIndex index, string? name = null, PointOptions? options = null) =>
        (Counter)Add(PointType.Counter, index, name, options);

    /// <inheritdoc cref="Add"/>
    public AnalogInput AddAnalogInput(PointIndex index, string? name = null, PointOptions? options = null) =>
        (AnalogInput)Add(PointType.AnalogInput, index, name, options);

    /// <inheritdoc cref="Add"/>
    public AnalogOutput AddAnalogOutput(PointIndex index, string? name = null, PointOptions? options = null) =>
        (AnalogOutput)Add(PointType.AnalogOutput, index, name, options);

    /// <inheritdoc cref="Add"/>
    public TimeAndInterval AddTimeAndInterval(PointIndex index, string? name = null, PointOptions? options = null) =>
        (TimeAndInterval)Add(PointType.TimeAndInterval, index, name, options);

    /// <inheritdoc cref="Add"/>
    public OctetString AddOctetString(PointIndex index, string? name = null, PointOptions? options = null) =>
        (OctetString)Add(PointType.OctetString, index, name, options);

    /// <summary>The point with this type and index, or null.</summary>
    public Point? Find(PointType type, PointIndex index) =>
        _points.GetValueOrDefault(Key(type, index)) ?? _device?.Find(type, index) ?? _application?.Find(type, index);

    /// <summary>The points by type, then by index.</summary>
    public IEnumerator<Point> GetEnumerator() =>
        _points.Values.Concat(_device ?? Enumerable.Empty<Point>()).Concat(_application ?? Enumerable.Empty<Point>())
            .OrderBy(point => Key(point.Type, point.Index)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>Closes the map, and gives one type's points and options in order of index.</summary>
    internal (Point[] Points, PointOptions[] Options) Seal(PointType type)
    {
        lock (_sealing)
        {
            _isClosed = true;
            _sorted ??= Array.ConvertAll(PointKind.All, kind => Sort(kind.Type));
            return _sorted[(int)type];
        }
    }

    private static int Key(PointType type, PointIndex index) => ((int)type << 16) | index.Value;

    private void Put(Point point)
    {
        if (Find(point.Type, point.Index) is { } holder)
        {
            throw new ArgumentException($"{point}: the index is taken by {holder}.");
        }

        _points.Add(Key(point.Type, point.Index), point);
    }

    private (Point[], PointOptions[]) Sort(PointType type)
    {
        Point[] points = [.. _points.Values.Where(point => point.Type == type)];
        Array.Sort(points, (left, right) => left.Index.Value - right.Index.Value);
        for (var slot = 0; slot < points.Length; slot++)
        {
            points[slot].Slot = slot;
        }

        return (points, Array.ConvertAll(points, point => point.Options));
    }
}
