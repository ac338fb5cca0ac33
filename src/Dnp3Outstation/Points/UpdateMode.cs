namespace Dnp3Outstation.Points;

/// <summary>What an update does about events.</summary>
public enum UpdateMode
{
    /// <summary>Sets the value, and makes an event if the point's rule says so.</summary>
    Detect,

    /// <summary>Sets the value and makes an event.</summary>
    Force,

    /// <summary>Makes an event and leaves the value alone: for records from a log.</summary>
    EventOnly,

    /// <summary>Sets the value without an event. The next <see cref="Detect"/> update still compares with the last event.</summary>
    ValueOnly,

    /// <summary>Sets the value without an event, and measures later changes from it.</summary>
    Initial,
}
