namespace Dnp3Outstation.TestKit;

/// <summary>A machine whose time of day can be stepped, while its monotonic time and timers run on.</summary>
public sealed class SteppedTime(TimeProvider inner, TimeSpan step) : TimeProvider
{
    private TimeSpan _offset;

    public override long TimestampFrequency => inner.TimestampFrequency;

    public void Step() => _offset += step;

    public override DateTimeOffset GetUtcNow() => inner.GetUtcNow() + _offset;

    public override long GetTimestamp() => inner.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
        inner.CreateTimer(callback, state, dueTime, period);
}
