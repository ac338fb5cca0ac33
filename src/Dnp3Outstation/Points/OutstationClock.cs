using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>
/// The outstation's time of day. It shows the machine's until it is set; from then on it runs on monotonic time, whatever the
/// machine's clock does. It only reads its provider: timers belong to the runtime.
/// </summary>
internal sealed class OutstationClock(TimeProvider provider)
{
    private readonly long _origin = provider.GetTimestamp();
    private (Timestamp Time, TimeSpan At)? _set;
    private bool _isDoubted = true;

    /// <summary>How long a setting is trusted, or null when the clock is always trusted.</summary>
    public TimeSpan? SyncPeriod { get; set; }

    /// <summary>The step of reported times, in milliseconds.</summary>
    public long Resolution { get; set; } = 1;

    public bool MarksUnsynchronized { get; set; } = true;

    /// <summary>The monotonic "now" of the core.</summary>
    public TimeSpan Elapsed => provider.GetElapsedTime(_origin);

    public Timestamp Now => _set is null ? At(default) : At(Elapsed);

    public Timestamp At(TimeSpan now) => Timestamp.Clamped(
        _set is var (time, at)
            ? time.Milliseconds + ((now - at).Ticks / TimeSpan.TicksPerMillisecond)
            : provider.GetUtcNow().ToUnixTimeMilliseconds(),
        !NeedsTime(now));

    /// <summary>A time as masters are told it. The clock itself keeps every millisecond.</summary>
    public Timestamp Reported(Timestamp time) => Resolution == 1 && MarksUnsynchronized
        ? time
        : new(time.Milliseconds - (time.Milliseconds % Resolution), time.IsSynchronized || !MarksUnsynchronized);

    public bool NeedsTime(TimeSpan now) => SyncPeriod is { } period && (_isDoubted || now - _set?.At >= period);

    /// <summary>Sets the clock so that it read <paramref name="time"/> at the moment <paramref name="at"/>.</summary>
    public void Set(Timestamp time, TimeSpan at) => (_set, _isDoubted) = ((time, at), false);

    public void Doubt() => _isDoubted = true;
}
