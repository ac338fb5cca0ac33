namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The error codes of a MAXsys card that do not concern its own hardware.</summary>
public enum MaxsysError
{
    /// <summary>No error.</summary>
    None = 0,

    /// <summary>The card cannot reach the meter: the backend has thrown or stalled.</summary>
    MeterCommunication = 11,

    /// <summary>The meter is not recording, so the card is silent.</summary>
    MeterIdle = 31,

    /// <summary>The meter's firmware has no table 32, so the card is silent.</summary>
    InvalidTable0 = 32,

    /// <summary>The mode in table 32 is not DNP3, so the card is silent.</summary>
    InvalidTable32 = 33,
}
