namespace Dnp3Outstation.Events;

/// <summary>How a master's event buffer is divided. When it is full, the oldest event is dropped.</summary>
public enum EventBufferPolicy
{
    /// <summary>A number of events for each type of point.</summary>
    PerType,

    /// <summary>A number of octets for each class. An event takes the size of its default variation, plus one.</summary>
    PerClassOctets,

    /// <summary>One pool of events for all points, in which each point has a guaranteed share.</summary>
    SharedPool,
}
