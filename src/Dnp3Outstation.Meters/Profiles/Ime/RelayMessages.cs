using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>What a <see cref="LogRelay"/> logs. Each reason for holding a log back is given at most once an hour.</summary>
/// <remarks>
/// The log flows, or is held for one <see cref="Hold"/>. A full buffer and a lost module are logged only once they have lasted 3 s.
/// </remarks>
internal sealed partial class RelayMessages(string name, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromHours(1);

    private readonly Dictionary<Hold, long> _reportedAt = [];
    private Hold? _hold;
    private long _heldSince;

    public enum Hold
    {
        ModuleLost,
        RatioUnknown,
        BufferTooSmall,
        BufferFull,
        ReadFailed,
        OutOfReach,
    }

    public void NotHeld() => _hold = null;

    public void Held(Hold hold, Func<string> reason)
    {
        var now = time.GetTimestamp();
        if (_hold != hold)
        {
            _hold = hold;
            _heldSince = now;
        }

        var hasLasted = hold is not (Hold.BufferFull or Hold.ModuleLost) || time.GetElapsedTime(_heldSince) >= Patience;
        if (hasLasted && !(_reportedAt.TryGetValue(hold, out var last) && time.GetElapsedTime(last) < RepeatAfter))
        {
            _reportedAt[hold] = now;
            var text = reason();
            LogHeld(hold == Hold.BufferTooSmall ? LogLevel.Error : LogLevel.Warning, name, text);
        }
    }

    public void Gap(DateTimeOffset from, DateTimeOffset to) => LogGap(name, from.UtcDateTime, to.UtcDateTime);

    public void UnreadablePlace(string text) => LogUnreadablePlace(name, text);

    public void RatioChanged(double from, double to) => LogRatioChanged(name, from, to);

    [LoggerMessage(Message = "IME {Name}: held back, because {Reason}")]
    private partial void LogHeld(LogLevel level, string name, string reason);

    [LoggerMessage(LogLevel.Warning, "IME {Name}: the module gives no records between {From:u} and {To:u}")]
    private partial void LogGap(string name, DateTime from, DateTime to);

    [LoggerMessage(LogLevel.Error, "IME {Name}: the stored place '{Text}' cannot be read; starting as on a first run")]
    private partial void LogUnreadablePlace(string name, string text);

    [LoggerMessage(LogLevel.Warning, "IME {Name}: the meter's ratio changed from {From} to {To}. Records do not say which was in force, "
        + "so in those not yet sent, values that depend on it are flagged")]
    private partial void LogRatioChanged(string name, double from, double to);
}
