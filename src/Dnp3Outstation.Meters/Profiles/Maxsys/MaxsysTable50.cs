namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>Table 50 of a MAXsys. A default variation of 0 leaves the choice to the card and to the size bits of table 32.</summary>
public sealed record MaxsysTable50
{
    /// <summary>The default variation of binary inputs: 0 to 2.</summary>
    public int Object1 { get; init; }

    /// <summary>The default variation of binary input events: 0 to 3.</summary>
    public int Object2 { get; init; }

    /// <summary>The default variation of binary outputs: 0 or 2.</summary>
    public int Object10 { get; init; }

    /// <summary>The default variation of counters: 0 to 8.</summary>
    public int Object20 { get; init; }

    /// <summary>The default variation of frozen counters: 0 to 12.</summary>
    public int Object21 { get; init; }

    /// <summary>The default variation of counter events: 0 to 8.</summary>
    public int Object22 { get; init; }

    /// <summary>The default variation of frozen counter events: 0 to 8.</summary>
    public int Object23 { get; init; }

    /// <summary>The default variation of analog inputs: 0 to 4.</summary>
    public int Object30 { get; init; }

    /// <summary>The default variation of frozen analogs: 0 to 6.</summary>
    public int Object31 { get; init; }

    /// <summary>The default variation of analog events: 0 to 4.</summary>
    public int Object32 { get; init; }

    /// <summary>The default variation of frozen analog events: 0 to 4.</summary>
    public int Object33 { get; init; }

    /// <summary>The default variation of analog outputs: 0 to 2. It has no effect, as the meter has none.</summary>
    public int Object40 { get; init; }

    /// <summary>The wait before sending, from 0 to 255, in tens of milliseconds. Collision avoidance replaces it.</summary>
    public int PreTransmitDelay { get; init; }

    /// <summary>The wait after sending, from 0 to 255, in tens of milliseconds. It counts only with a pre-transmit delay.</summary>
    public int PostTransmitDelay { get; init; }

    /// <summary>The unit of <see cref="TimeSyncPeriod"/>. By default the card never asks for the time.</summary>
    public MaxsysTimeSync TimeSyncRequest { get; init; }

    /// <summary>How many of those units lie between requests for the time, from 1 to 255. 1 by default.</summary>
    public int TimeSyncPeriod { get; init; } = 1;

    /// <summary>The minutes between freezes of the counters: a factor of 60, whole hours that divide 24, or 0 for none.</summary>
    public int FreezeMinutes { get; init; }

    /// <summary>The opcode of the data point configurations. The manual describes none, so only 0 ("not used") is allowed.</summary>
    public int Opcode { get; init; }
}

/// <summary>The unit of the period at which a MAXsys asks for the time.</summary>
public enum MaxsysTimeSync
{
    /// <summary>It never sets NEED_TIME.</summary>
    Never,

    /// <summary>Minutes.</summary>
    Minutes,

    /// <summary>Hours.</summary>
    Hours,

    /// <summary>Days.</summary>
    Days,

    /// <summary>Weeks.</summary>
    Weeks,

    /// <summary>Months of four weeks.</summary>
    Months,
}
