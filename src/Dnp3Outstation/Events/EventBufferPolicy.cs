namespace Dnp3Outstation.Events;

/// <summary>How a master's room for events is divided. When there is none left, the oldest event gives way.</summary>
public enum EventBufferPolicy
{
    /// <summary>A number of events for each type of point.</summary>
    PerType,

    /// <summary>A number of octets for each class. An event takes the size of its default variation, plus one.</summary>
    PerClassOctets,

    /// <summary>One number of events for all points, of which each point is sure of a share.</summary>
    SharedPool,
}
