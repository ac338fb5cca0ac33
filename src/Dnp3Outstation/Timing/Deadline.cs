namespace Dnp3Outstation.Timing;

/// <summary>
/// A timer of the core. Every "now" in the core is the monotonic time since the outstation was built.
/// <para>
/// It is stopped, running or held. <see cref="Start"/> makes it run, or holds it if its starting time is not known yet.
/// <see cref="Release"/> makes a held one run. One that has passed counts as running until <see cref="Stop"/>.
/// </para>
/// </summary>
internal struct Deadline
{
    public static readonly TimeSpan Never = TimeSpan.MaxValue;

    private TimeSpan? _at;
    private TimeSpan _length;
    private bool _isHeld;

    public readonly TimeSpan At => _at ?? Never;

    public readonly bool IsRunning => _at is not null;

    public static TimeSpan Earlier(TimeSpan first, TimeSpan second) => first < second ? first : second;

    /// <summary>Started from <see cref="Never"/>, it counts as running, but its time begins only with <see cref="Release"/>.</summary>
    public void Start(TimeSpan from, TimeSpan length)
    {
        _length = length;
        _isHeld = from == Never;
        _at = _isHeld || length == Timeout.InfiniteTimeSpan ? Never : from + length;
    }

    public void Release(TimeSpan from)
    {
        if (_isHeld && IsRunning)
        {
            Start(from, _length);
        }
    }

    public void Stop() => _at = null;

    public readonly bool HasPassed(TimeSpan now) => now >= At;
}
