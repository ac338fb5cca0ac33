using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Modbus.Tests.Support;

/// <summary>
/// Simulated time for code whose peers answer at once: it jumps to whichever timer is next. With one flow of control that is exact; with
/// several, time runs on while one of them waits for a thread.
/// </summary>
internal sealed class JumpingTime(DateTimeOffset? start = null) : FakeTimeProvider(start ?? DateTimeOffset.UnixEpoch)
{
    // A longer timer is a limit that must not be reached. While every flow waits for a thread it is the only one, and so the next.
    private static readonly TimeSpan LongestJump = TimeSpan.FromHours(6);

    private readonly Lock _gate = new();
    private readonly List<Alarm> _alarms = [];

    /// <summary>Runs simulated time until the task ends.</summary>
    public T Run<T>(Task<T> task)
    {
        Run((Task)task);
        return task.Result;
    }

    public void Run(Task task)
    {
        RunUntil(() => task.IsCompleted);
        task.GetAwaiter().GetResult();
    }

    public void RunUntil(Func<bool> done)
    {
        var limit = Environment.TickCount64 + 300_000;
        for (var spinner = default(SpinWait); !done();)
        {
            Assert.True(Environment.TickCount64 < limit, "the simulation made no end");
            if (NextAlarm() is { } due)
            {
                Advance(due > GetUtcNow() ? due - GetUtcNow() : TimeSpan.Zero);
                spinner.Reset();
            }
            else
            {
                spinner.SpinOnce();
            }
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        lock (_gate)
        {
            var alarm = new Alarm(this);
            alarm.Timer = base.CreateTimer(_ => alarm.Ring(callback, state), null, dueTime, period);
            Note(alarm, dueTime);
            return alarm;
        }
    }

    private bool Change(Alarm alarm, TimeSpan dueTime, TimeSpan period)
    {
        lock (_gate)
        {
            _alarms.Remove(alarm);
            var isChanged = alarm.Timer!.Change(dueTime, period);
            Note(alarm, dueTime);
            return isChanged;
        }
    }

    private void Note(Alarm alarm, TimeSpan dueTime)
    {
        // Read after the timer is set, as time may be jumping on another thread: an alarm due before its timer would never ring.
        alarm.Due = GetUtcNow() + dueTime;
        if (dueTime > TimeSpan.Zero && dueTime <= LongestJump)
        {
            _alarms.Add(alarm);
        }
    }

    private DateTimeOffset? NextAlarm()
    {
        lock (_gate)
        {
            return _alarms.Min(alarm => (DateTimeOffset?)alarm.Due);
        }
    }

    private void Forget(Alarm alarm)
    {
        lock (_gate)
        {
            _alarms.Remove(alarm);
        }
    }

    private sealed class Alarm(JumpingTime time) : ITimer
    {
        public DateTimeOffset Due { get; set; }

        public ITimer? Timer { get; set; }

        public void Ring(TimerCallback callback, object? state)
        {
            time.Forget(this);
            callback(state);
        }

        public bool Change(TimeSpan dueTime, TimeSpan period) => time.Change(this, dueTime, period);

        public void Dispose()
        {
            time.Forget(this);
            Timer?.Dispose();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
