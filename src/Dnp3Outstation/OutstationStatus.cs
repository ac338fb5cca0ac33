using Dnp3Outstation.Authentication;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation;

/// <summary>How an outstation is doing. Counts run from when it was built, or last rebuilt.</summary>
public sealed record OutstationStatus
{
    internal OutstationStatus()
    {
    }

    /// <summary>Whether it has been started and not stopped.</summary>
    public bool IsRunning { get; internal init; }

    /// <summary>The indications that all masters see: NEED_TIME, LOCAL, DEVICE_TROUBLE and CONFIG_CORRUPT.</summary>
    public Indications Indications { get; internal init; }

    /// <summary>Frames that its channels have dropped as damaged.</summary>
    public long DamagedFrames { get; internal init; }

    /// <summary>Why the store has failed, or null.</summary>
    public string? StoreFailure { get; internal init; }

    /// <summary>
    /// A sentence on a TLS channel's own certificate that is out of date or within 30 days of its end, or on a revocation list that has
    /// expired. Null if there is none.
    /// </summary>
    public string? CertificateWarning { get; internal init; }

    /// <summary>Its masters, in the order that they were added.</summary>
    public IReadOnlyList<MasterStatus> Masters { get; internal init; } = [];
}

/// <summary>How the conversation with one master is going.</summary>
public sealed record MasterStatus
{
    internal MasterStatus()
    {
    }

    /// <summary>The master's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The connection that it has been heard on, or null.</summary>
    public Connection? Connection { get; internal init; }

    /// <summary>The time since its last good frame of any kind, or null if it has sent none.</summary>
    public TimeSpan? Silence { get; internal init; }

    /// <summary>The indications that its next response would carry.</summary>
    public Indications Indications { get; internal init; }

    /// <summary>Requests received, without repeats.</summary>
    public long Requests { get; internal init; }

    /// <summary>Requests that earned an error indication.</summary>
    public long FailedRequests { get; internal init; }

    /// <summary>Events that it has yet to confirm.</summary>
    public int QueuedEvents { get; internal init; }

    /// <summary>Events that it has confirmed.</summary>
    public long ConfirmedEvents { get; internal init; }

    /// <summary>Events dropped from a full buffer.</summary>
    public long LostEvents { get; internal init; }

    /// <summary>The statistics of Secure Authentication, or null if this master does not use it.</summary>
    public IReadOnlyDictionary<SecurityStatistic, long>? SecurityStatistics { get; internal init; }
}
