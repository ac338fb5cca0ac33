using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Modbus.Tests.Support;

/// <summary>
/// Simulated time for one flow of control whose peers answer at once: whenever the flow is waiting for a timer, time jumps to it.
/// </summary>
internal sealed class JumpingTime(DateTimeOffset? start = null) : FakeTimeProvider(start ?? DateTimeOffset.UnixEpoch)
{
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
        var limit = Environment.TickCount64 + 120_000;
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
            var alarm = new Alarm(this, GetUtcNow() + dueTime);
            alarm.Timer = base.CreateTimer(_ => alarm.Ring(callback, state), null, dueTime, period);
            if (dueTime > TimeSpan.Zero)
            {
                _alarms.Add(alarm);
            }

            return alarm;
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

    private sealed class Alarm(JumpingTime time, DateTimeOffset due) : ITimer
    {
        public DateTimeOffset Due => due;

        public ITimer? Timer { get; set; }

        public void Ring(TimerCallback callback, object? state)
        {
            time.Forget(this);
            callback(state);
        }

        public bool Change(TimeSpan dueTime, TimeSpan period) => Timer!.Change(dueTime, period);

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
