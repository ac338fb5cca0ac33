using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>Simulated time that shows which timers were set, so that a test moves it only once the product is waiting.</summary>
internal sealed class WatchedTime() : FakeTimeProvider(DateTimeOffset.UtcNow)
{
    private readonly ConcurrentQueue<TimeSpan> _waits = new();
    private readonly ConcurrentDictionary<ITimer, bool> _live = new();

    /// <summary>The timers that have not been disposed of.</summary>
    public int LiveTimers => _live.Count;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = base.CreateTimer(callback, state, dueTime, period);
        _live[timer] = true;
        _waits.Enqueue(dueTime);
        return new WatchedTimer(timer, _live);
    }

    /// <summary>Waits for the next timer to be set, and checks its length.</summary>
    public async Task ExpectWaitAsync(double milliseconds)
    {
        var wait = TimeSpan.Zero;
        await UntilAsync(() => _waits.TryDequeue(out wait));
        wait.Should().Be(TimeSpan.FromMilliseconds(milliseconds));
    }

    public async Task PassWaitAsync(double milliseconds)
    {
        await ExpectWaitAsync(milliseconds);
        Pass(milliseconds);
    }

    public void Pass(double milliseconds) => Advance(TimeSpan.FromMilliseconds(milliseconds));

    private sealed class WatchedTimer(ITimer timer, ConcurrentDictionary<ITimer, bool> live) : ITimer
    {
        public bool Change(TimeSpan dueTime, TimeSpan period) => timer.Change(dueTime, period);

        public void Dispose()
        {
            live.TryRemove(timer, out _);
            timer.Dispose();
        }

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
