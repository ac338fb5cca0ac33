using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

/// <summary>The size and layout of one master's event buffer. Memory is allocated as events arrive, not in advance.</summary>
public sealed record EventBufferOptions
{
    private const int Largest = 10_000_000;

    /// <summary>How the buffer is divided. By point type by default.</summary>
    public EventBufferPolicy Policy { get; init; }

    /// <summary>
    /// The buffer size. Depending on <see cref="Policy"/>, it counts events for each type, octets for each class, or events in all. 1000 by
    /// default. With 0, no events are kept and no overflow is reported.
    /// </summary>
    public int Capacity { get; init; } = 1000;

    /// <summary>
    /// Overrides <see cref="Capacity"/> for some point types, under <see cref="EventBufferPolicy.PerType"/>. A 0 turns a type's events off
    /// under any policy.
    /// </summary>
    public IReadOnlyDictionary<PointType, int>? CapacityByType { get; init; }

    /// <summary>
    /// Under <see cref="EventBufferPolicy.SharedPool"/>, how many events a point keeps however busy the others are. 5 by default.
    /// </summary>
    public int GuaranteedPerPoint { get; init; } = 5;

    /// <summary>
    /// Whether <see cref="GuaranteedPerPoint"/> is reserved for each point in addition to <see cref="Capacity"/>, and not as a part of it.
    /// </summary>
    public bool ExclusiveShares { get; init; }

    internal void Validate()
    {
        Setting.Defined("Events.Policy", Policy);
        Setting.InRange("Events.Capacity", Capacity, 0, Largest);
        Setting.InRange("Events.GuaranteedPerPoint", GuaranteedPerPoint, 0, Largest);
        foreach (var (type, capacity) in CapacityByType ?? Enumerable.Empty<KeyValuePair<PointType, int>>())
        {
            Setting.Defined("Events.CapacityByType", type);
            Setting.InRange($"Events.CapacityByType[{type}]", capacity, 0, Largest);
        }
    }
}
