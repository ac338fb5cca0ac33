namespace Dnp3Outstation.Link;

/// <summary>A timer of the core. Every "now" in the core is the monotonic time since the outstation was built.</summary>
internal struct Deadline
{
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    private TimeSpan? _at;

    public readonly TimeSpan At => _at ?? Never;

    public readonly bool IsRunning => _at is not null;

    public static TimeSpan Earlier(TimeSpan first, TimeSpan second) => first < second ? first : second;

    public void Start(TimeSpan from, TimeSpan length) => _at = length == Timeout.InfiniteTimeSpan ? Never : from + length;

    public void Stop() => _at = null;

    public readonly bool HasPassed(TimeSpan now) => now >= At;
}
