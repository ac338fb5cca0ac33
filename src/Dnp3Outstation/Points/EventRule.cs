namespace Dnp3Outstation.Points;

/// <summary>Which changes of an analog or a counter make an event. A change of quality always does.</summary>
public enum EventRule
{
    /// <summary>A move of more than the deadband from the last event's value.</summary>
    Deadband,

    /// <summary>A move of more than the deadband, as a percentage of the last event's value.</summary>
    PercentDeadband,

    /// <summary>Rising above the threshold, and falling back below it by more than the hysteresis.</summary>
    OverThreshold,

    /// <summary>Falling below the threshold, and rising back above it by more than the hysteresis.</summary>
    UnderThreshold,
}
