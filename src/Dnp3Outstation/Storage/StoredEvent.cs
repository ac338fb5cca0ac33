using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>What identifies an event in a store.</summary>
/// <param name="Master">The name of the master that it is queued for.</param>
/// <param name="Id">Rises with the order of occurrence.</param>
public readonly record struct EventKey(string Master, long Id);

/// <summary>An event in one master's queue. A store gives back every property exactly, a value that is not a number included.</summary>
public readonly record struct StoredEvent
{
    /// <summary>Its master, and its place in the order of occurrence.</summary>
    public required EventKey Key { get; init; }

    /// <summary>The type of event.</summary>
    public required PointType Type { get; init; }

    /// <summary>The index that the point had when the event occurred.</summary>
    public required PointIndex Index { get; init; }

    /// <summary>The class that it is reported in.</summary>
    public required EventClass Class { get; init; }

    /// <summary>The default variation.</summary>
    public required byte Variation { get; init; }

    /// <summary>The state, count or number.</summary>
    public required double Value { get; init; }

    /// <summary>The <see cref="Quality"/>, or for a command event the <see cref="CommandStatus"/>.</summary>
    public required byte Flags { get; init; }

    /// <summary>When it occurred.</summary>
    public required Timestamp Time { get; init; }

    /// <summary>For a counter, the counts since its previous event.</summary>
    public uint Counts { get; init; }

    /// <summary>The value of an octet string, else empty.</summary>
    public ReadOnlyMemory<byte> Octets { get; init; }
}
