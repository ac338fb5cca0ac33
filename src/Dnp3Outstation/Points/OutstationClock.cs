using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>
/// The outstation's time of day. It shows the machine's, in its zone, until it is set. From then on it runs on monotonic time, whatever
/// the machine's clock does, and steps only where the zone's offset changes. It only reads its provider: timers belong to the runtime.
/// <para>
/// It needs the time from the start until it is set. It needs it again when the sync period has passed, or after <see cref="Doubt"/>, which
/// a cold restart and a rebuild call. Without a sync period it never does.
/// </para>
/// </summary>
internal sealed class OutstationClock(TimeProvider provider)
{
    private const long Day = 86_400_000;

    private static readonly long LastWithZone = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds() - Day;

    private readonly long _origin = provider.GetTimestamp();
    private ClockSetting? _set;
    private bool _isDoubted = true;

    /// <summary>How long a setting is trusted, or null when the clock is always trusted.</summary>
    public TimeSpan? SyncPeriod { get; set; }

    /// <summary>The step of reported times, in milliseconds.</summary>
    public long Resolution { get; set; } = 1;

    public bool MarksUnsynchronized { get; set; } = true;

    /// <summary>The zone of the times shown, or null for UTC. A clock that has been set keeps its instant when this changes.</summary>
    public TimeZoneInfo? Zone { get; set; }

    /// <summary>The monotonic "now" of the core.</summary>
    public TimeSpan Elapsed => provider.GetElapsedTime(_origin);

    /// <summary>The machine's own time, which no master can set.</summary>
    public DateTimeOffset MachineTime => provider.GetUtcNow();

    public Timestamp Now => _set is null ? At(default) : At(Elapsed);

    public Timestamp At(TimeSpan now)
    {
        var utc = _set is { } set
            ? set.Utc + ((now - set.At).Ticks / TimeSpan.TicksPerMillisecond)
            : provider.GetUtcNow().ToUnixTimeMilliseconds();
        return Timestamp.Clamped(utc + OffsetAt(utc) + (_set?.Excess ?? 0), !NeedsTime(now));
    }

    /// <summary>A time as masters are told it. The clock itself keeps every millisecond.</summary>
    public Timestamp Reported(Timestamp time) => Resolution == 1 && MarksUnsynchronized
        ? time
        : new(time.Milliseconds - (time.Milliseconds % Resolution), time.IsSynchronized || !MarksUnsynchronized);

    public bool NeedsTime(TimeSpan now) => SyncPeriod is { } period && (_isDoubted || now - _set?.At >= period);

    /// <summary>Sets the clock so that it read <paramref name="time"/> at the moment <paramref name="at"/>.</summary>
    public void Set(Timestamp time, TimeSpan at)
    {
        var utc = time.Milliseconds - OffsetOfLocal(time.Milliseconds);
        _set = new(utc, at, time.Milliseconds - utc - OffsetAt(utc));
        _isDoubted = false;
    }

    public void Doubt() => _isDoubted = true;

    private long OffsetAt(long utc) => Zone is null
        ? 0
        : (long)Zone.GetUtcOffset(DateTimeOffset.FromUnixTimeMilliseconds(Math.Clamp(utc, 0, LastWithZone))).TotalMilliseconds;

    private long OffsetOfLocal(long local)
    {
        // A time in the hour that occurs twice fits two offsets. The one that the machine's clock has now is the better guess.
        var present = OffsetAt(provider.GetUtcNow().ToUnixTimeMilliseconds());
        var offset = OffsetAt(local - present);

        // A time in the hour that is skipped fits none. It counts as after the change, so that the clock does not step again.
        return Math.Min(offset, OffsetAt(local - offset));
    }

    /// <summary>The instant that the clock was set to at a moment. The excess is 0 unless the zone skips the time given.</summary>
    private readonly record struct ClockSetting(long Utc, TimeSpan At, long Excess);
}
