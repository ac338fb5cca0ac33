using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

/// <summary>Applies a buffer policy: which lanes share a capacity, and how much of it is used.</summary>
internal sealed class EventBudget
{
    private const int LargestNumericEvent = 16;

    private readonly EventBufferOptions _options;
    private readonly int[] _capacity = new int[PointKind.All.Length];
    private readonly int[] _used = new int[PointKind.All.Length];
    private readonly bool[] _keepsNone = new bool[PointKind.All.Length];
    private readonly Dictionary<int, int>? _heldByPoint;

    public EventBudget(EventBufferOptions options)
    {
        _options = options;
        _heldByPoint = options.Policy == EventBufferPolicy.SharedPool ? [] : null;
        var byType = options.Policy == EventBufferPolicy.PerType ? options.CapacityByType : null;
        for (var buffer = 0; buffer < _capacity.Length; buffer++)
        {
            _capacity[buffer] = byType?.GetValueOrDefault((PointType)buffer, options.Capacity) ?? options.Capacity;
            _keepsNone[buffer] = options.CapacityByType?.GetValueOrDefault((PointType)buffer, -1) == 0;
        }
    }

    /// <summary>The share of the fullest buffer that is used.</summary>
    public double Fill => _used.Zip(_capacity, (used, capacity) => capacity == 0 ? 0 : (double)used / capacity).Max();

    /// <summary>The lanes that compete for room with this type and class.</summary>
    public LaneSet Rivals(PointType type, EventClass eventClass) => _options.Policy switch
    {
        EventBufferPolicy.PerType => LaneSet.Of(type),
        EventBufferPolicy.PerClassOctets => LaneSet.Of(eventClass),
        _ => LaneSet.All,
    };

    public int CostOf(PointKind kind, byte variation) =>
        _options.Policy == EventBufferPolicy.PerClassOctets ? Variations.Get(kind.EventGroup, variation).Size + 1 : 1;

    public int Capacity(PointType type, EventClass eventClass) => _keepsNone[(int)type] ? 0 : _capacity[BufferOf(type, eventClass)];

    public int Free(PointType type, EventClass eventClass) => Capacity(type, eventClass) - _used[BufferOf(type, eventClass)];

    /// <summary>How many events of a type surely fit, whatever their class and size.</summary>
    public int RoomFor(PointType type)
    {
        var free = Math.Min(Free(type, EventClass.Class1), Math.Min(Free(type, EventClass.Class2), Free(type, EventClass.Class3)));
        var largest = _options.Policy != EventBufferPolicy.PerClassOctets ? 1 : type == PointType.OctetString ? 256 : LargestNumericEvent;
        return Capacity(type, EventClass.Class1) == 0 ? int.MaxValue : Math.Max(0, free / largest);
    }

    /// <summary>Books an event in (+1) or out (-1).</summary>
    public void Book(Lane lane, in QueuedEvent item, int direction)
    {
        var isOwnShare = false;
        if (_heldByPoint is not null && item.Cost > 0)
        {
            var point = PointKey(lane, item);
            var before = _heldByPoint.GetValueOrDefault(point);
            _heldByPoint[point] = before + direction;
            isOwnShare = _options.ExclusiveShares && Math.Max(before, before + direction) <= _options.GuaranteedPerPoint;
        }

        _used[BufferOf(lane.Kind.Type, lane.Class)] += isOwnShare ? 0 : direction * item.Cost;
    }

    /// <summary>Whether dropping the event would leave its point with less than its guaranteed share.</summary>
    public bool IsGuaranteed(Lane lane, in QueuedEvent item) =>
        _heldByPoint is not null && _heldByPoint.GetValueOrDefault(PointKey(lane, item)) <= _options.GuaranteedPerPoint;

    private static int PointKey(Lane lane, in QueuedEvent item) => ((int)lane.Kind.Type << 16) | item.Sample.Index;

    private int BufferOf(PointType type, EventClass eventClass) => _options.Policy switch
    {
        EventBufferPolicy.PerType => (int)type,
        EventBufferPolicy.PerClassOctets => (int)eventClass,
        _ => 0,
    };
}
