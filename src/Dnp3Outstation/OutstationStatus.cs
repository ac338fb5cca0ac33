using Dnp3Outstation.Authentication;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation;

/// <summary>An outstation's state and statistics. Counts run from when it was built, or last rebuilt.</summary>
public sealed record OutstationStatus
{
    internal OutstationStatus()
    {
    }

    /// <summary>Whether it has been started and not stopped.</summary>
    public bool IsRunning { get; internal init; }

    /// <summary>
    /// The IIN bits that all masters see: IIN1.4 (NEED_TIME), IIN1.5 (LOCAL_CONTROL), IIN1.6 (DEVICE_TROUBLE) and IIN2.5 (CONFIG_CORRUPT).
    /// </summary>
    public Indications Indications { get; internal init; }

    /// <summary>Frames that its channels have dropped as damaged.</summary>
    public long DamagedFrames { get; internal init; }

    /// <summary>Why the store has failed, or null.</summary>
    public string? StoreFailure { get; internal init; }

    /// <summary>
    /// A warning about a TLS channel's own certificate that has expired or will within 30 days, or about an expired revocation list. Null
    /// if there is none.
    /// </summary>
    public string? CertificateWarning { get; internal init; }

    /// <summary>Its masters, in the order that they were added.</summary>
    public IReadOnlyList<MasterStatus> Masters { get; internal init; } = [];
}

/// <summary>The state and statistics of the session with one master.</summary>
public sealed record MasterStatus
{
    internal MasterStatus()
    {
    }

    /// <summary>The master's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The connection that the master is using, or null.</summary>
    public Connection? Connection { get; internal init; }

    /// <summary>The time since its last good frame of any kind, or null if it has sent none.</summary>
    public TimeSpan? Silence { get; internal init; }

    /// <summary>The IIN bits that its next response would have.</summary>
    public Indications Indications { get; internal init; }

    /// <summary>Requests received, not counting retries.</summary>
    public long Requests { get; internal init; }

    /// <summary>Requests that were answered with an IIN2 error bit.</summary>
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
