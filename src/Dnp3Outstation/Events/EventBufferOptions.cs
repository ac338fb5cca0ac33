using Dnp3Outstation.Link;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

/// <summary>The room for one master's events. Memory is taken as events arrive, not in advance.</summary>
public sealed record EventBufferOptions
{
    private const int Largest = 10_000_000;

    /// <summary>How the room is divided. For each type by default.</summary>
    public EventBufferPolicy Policy { get; init; }

    /// <summary>
    /// Events for each type, octets for each class, or events in the pool. 1000 by default; 0 keeps no events and never overflows.
    /// </summary>
    public int Capacity { get; init; } = 1000;

    /// <summary>Under <see cref="EventBufferPolicy.PerType"/>, the types whose capacity differs. A 0 counts under every policy.</summary>
    public IReadOnlyDictionary<PointType, int>? CapacityByType { get; init; }

    /// <summary>
    /// Under <see cref="EventBufferPolicy.SharedPool"/>, how many events a point keeps however busy the others are. 5 by default.
    /// </summary>
    public int GuaranteedPerPoint { get; init; } = 5;

    /// <summary>Whether those shares come on top of <see cref="Capacity"/> and are never lent, rather than being part of it.</summary>
    public bool ExclusiveShares { get; init; }

    internal void Validate()
    {
        Setting.Defined(Policy, "Events.Policy");
        Setting.InRange(Capacity, 0, Largest, "Events.Capacity");
        Setting.InRange(GuaranteedPerPoint, 0, Largest, "Events.GuaranteedPerPoint");
        foreach (var (type, capacity) in CapacityByType ?? Enumerable.Empty<KeyValuePair<PointType, int>>())
        {
            Setting.Defined(type, "Events.CapacityByType");
            Setting.InRange(capacity, 0, Largest, $"Events.CapacityByType[{type}]");
        }
    }
}
