using Dnp3Outstation.Link;

namespace Dnp3Outstation.Handlers;

/// <summary>Which way octets went, as the outstation sees it.</summary>
public enum TrafficDirection
{
    /// <summary>To the outstation.</summary>
    Received,

    /// <summary>From the outstation.</summary>
    Sent,
}

/// <summary>How the link layer classified some octets.</summary>
public enum TrafficKind
{
    /// <summary>One whole frame between the outstation and one of its masters.</summary>
    Frame,

    /// <summary>
    /// One whole frame with good CRCs that was dropped: its addresses are unknown, its control octet is wrong, or the outstation is
    /// suspended.
    /// </summary>
    IgnoredFrame,

    /// <summary>Octets that began like a frame, but have a wrong length or CRC or were cut off.</summary>
    DamagedFrame,

    /// <summary>Octets outside any frame.</summary>
    Noise,
}

/// <summary>Octets that an outstation has received or sent.</summary>
/// <param name="Direction">Whether they were received or sent.</param>
/// <param name="Kind">Whether they are a frame, and whether it was accepted.</param>
/// <param name="Octets">The octets as on the wire, CRCs included. The observer may keep them.</param>
/// <param name="Connection">The connection that carried them.</param>
/// <param name="Time">The machine's time, not the one that a master wrote, at which they were read or given to the channel.</param>
public readonly record struct TrafficRecord(
    TrafficDirection Direction, TrafficKind Kind, ReadOnlyMemory<byte> Octets, Connection Connection, DateTimeOffset Time);

/// <summary>Takes traffic for the observers. It never blocks or calls them, so it can be used under the outstation's lock.</summary>
internal interface ITrafficSink
{
    void Add(TrafficDirection direction, TrafficKind kind, byte[] octets, Connection connection);

    /// <summary>Starts the delivery of what has been added. Called with no lock of the outstation held.</summary>
    void Deliver();
}
