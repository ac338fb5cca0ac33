using Dnp3Outstation.Link;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>Unsolicited reporting to one master.</summary>
public sealed record UnsolicitedOptions
{
    /// <summary>Whether the feature exists. The master must still enable the classes that it wants. Off by default.</summary>
    public bool Enabled { get; init; }

    /// <summary>How long an event waits for others to share its response. 100 ms by default.</summary>
    public TimeSpan HoldTime { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The most that is added at random to each hold time, so that outstations on one line do not all speak at once.</summary>
    public TimeSpan HoldJitter { get; init; }

    /// <summary>This many waiting events are sent without waiting out the hold time. 20 by default.</summary>
    public int HoldCount { get; init; } = 20;

    /// <summary>How long to wait for the confirm before a retry; null for ever. 5 seconds by default.</summary>
    public TimeSpan? ConfirmTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// How often events are sent again; null, the default, for ever. The empty response after a restart is always sent until it is
    /// confirmed.
    /// </summary>
    public int? Retries { get; init; }

    /// <summary>
    /// The silence after the last retry, unless the master speaks first; null to wait for the master. 5 minutes by default.
    /// </summary>
    public TimeSpan? OfflineDelay { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The classes that are on after a restart, for a master that never enables any. None by default, as the standard has it.
    /// </summary>
    public IReadOnlyList<EventClass> InitialClasses { get; init; } = [];

    /// <summary>
    /// Whether a read ends the wait for the empty response's confirm, for a master that polls before it confirms. Off by default.
    /// </summary>
    public bool ReadsOvertakeEmptyResponse { get; init; }

    internal void Validate()
    {
        foreach (var initial in InitialClasses)
        {
            Setting.Require(initial is >= EventClass.Class1 and <= EventClass.Class3, "Unsolicited.InitialClasses", initial, "1, 2 or 3");
        }

        Setting.NotNegative(HoldTime, "Unsolicited.HoldTime");
        Setting.NotNegative(HoldJitter, "Unsolicited.HoldJitter");
        Setting.InRange(HoldCount, 1, int.MaxValue, "Unsolicited.HoldCount");
        Setting.Positive(ConfirmTimeout, "Unsolicited.ConfirmTimeout");
        Setting.InRange(Retries ?? 0, 0, int.MaxValue, "Unsolicited.Retries");
        Setting.Positive(OfflineDelay, "Unsolicited.OfflineDelay");
    }
}
