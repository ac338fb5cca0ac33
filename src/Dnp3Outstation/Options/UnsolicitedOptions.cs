using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>The settings of unsolicited responses to one master.</summary>
public sealed record UnsolicitedOptions
{
    /// <summary>
    /// Whether unsolicited responses are allowed. The master must still enable the classes that it wants. Off by default.
    /// </summary>
    public bool Enabled { get; init; }

    /// <summary>
    /// How long the outstation waits after an event, to collect more events for the same unsolicited response. 100 ms by default.
    /// </summary>
    public TimeSpan HoldTime { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// The maximum random time that is added to <see cref="HoldTime"/>, so that outstations on one line do not all transmit at once.
    /// </summary>
    public TimeSpan HoldJitter { get; init; }

    /// <summary>When this many events are waiting, they are sent before <see cref="HoldTime"/> is over. 20 by default.</summary>
    public int HoldCount { get; init; } = 20;

    /// <summary>How long the outstation waits for the confirm before it retries. Null waits for ever. 5 seconds by default.</summary>
    public TimeSpan? ConfirmTimeout { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// How many times an unconfirmed response with events is repeated. Null, the default, is no limit. The null unsolicited response after
    /// a restart is always repeated until it is confirmed.
    /// </summary>
    public int? Retries { get; init; }

    /// <summary>
    /// The pause after the last retry, before the outstation tries again. A request from the master ends it early. Null waits for such a
    /// request. 5 minutes by default.
    /// </summary>
    public TimeSpan? OfflineDelay { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The classes that are enabled after a restart, for a master that never sends ENABLE_UNSOLICITED. None by default, as in the standard.
    /// </summary>
    public IReadOnlyList<EventClass> InitialClasses { get; init; } = [];

    /// <summary>
    /// Whether a read is answered at once while the null unsolicited response (the "empty response" after a restart) is unconfirmed. It is
    /// for a master that polls before it confirms. Off by default.
    /// </summary>
    public bool ReadsOvertakeEmptyResponse { get; init; }

    internal void Validate()
    {
        foreach (var initial in InitialClasses)
        {
            Setting.Require(initial is >= EventClass.Class1 and <= EventClass.Class3, "Unsolicited.InitialClasses", initial, "1, 2 or 3");
        }

        Setting.NotNegative("Unsolicited.HoldTime", HoldTime);
        Setting.NotNegative("Unsolicited.HoldJitter", HoldJitter);
        Setting.InRange("Unsolicited.HoldCount", HoldCount, 1, int.MaxValue);
        Setting.Positive("Unsolicited.ConfirmTimeout", ConfirmTimeout);
        Setting.InRange("Unsolicited.Retries", Retries ?? 0, 0, int.MaxValue);
        Setting.Positive("Unsolicited.OfflineDelay", OfflineDelay);
    }
}
