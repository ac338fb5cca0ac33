using System.Diagnostics;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// The system's time, with timers that ring on the <see cref="SocketLoop"/>. A periodic timer starts a little late, on a grid, so that
/// meters with one interval share a wake-up. Like the system's, a timer may still ring just after it has been changed.
/// </summary>
/// <param name="wake">Ends the loop's sleep.</param>
internal sealed class LoopTimers(Action wake) : TimeProvider
{
    private const long Awake = long.MinValue;
    private const long CoarsestGrid = 100 * TimeSpan.TicksPerMillisecond;

    private readonly Lock _gate = new();
    private readonly long _origin = Stopwatch.GetTimestamp();

    // A binary heap, whose timers know their places, so that the timeout of each read can be taken out again.
    private (long Due, LoopTimer Timer)[] _heap = new (long, LoopTimer)[16];
    private int _count;
    private long _sleepsUntil = Awake;

    private long Now => Stopwatch.GetElapsedTime(_origin).Ticks;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new LoopTimer(this, callback, state);
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>The milliseconds for which the loop may sleep. A timer that is then set for an earlier time wakes it.</summary>
    public int BeginSleep(int longest)
    {
        lock (_gate)
        {
            _sleepsUntil = _count == 0 ? long.MaxValue : _heap[0].Due;
            return (int)Math.Clamp(Math.Ceiling((_sleepsUntil - Now) / (double)TimeSpan.TicksPerMillisecond), 0, longest);
        }
    }

    /// <summary>Posts the timers that are due, up to so many.</summary>
    public void EndSleep(int most)
    {
        lock (_gate)
        {
            _sleepsUntil = Awake;
            var now = Now;
            for (var n = 0; n < most && _count > 0 && _heap[0].Due <= now; n++)
            {
                var (due, timer) = _heap[0];
                if (timer.Period > 0)
                {
                    // Periods that have been missed are left out, and the timer stays on its grid.
                    Settle(0, now + timer.Period - ((now - due) % timer.Period), timer);
                }
                else
                {
                    Remove(timer);
                }

                SocketLoop.Post(timer);
            }
        }
    }

    private static long OnGrid(long due, long period)
    {
        var grid = Math.Min(period, CoarsestGrid);
        var phase = due % period;
        return due - phase + Math.Min((phase + grid - 1) / grid * grid, period);
    }

    private void Change(LoopTimer timer, TimeSpan dueTime, TimeSpan period)
    {
        lock (_gate)
        {
            Remove(timer);
            if (dueTime == Timeout.InfiniteTimeSpan)
            {
                return;
            }

            if (_count == _heap.Length)
            {
                Array.Resize(ref _heap, 2 * _count);
            }

            timer.Period = period.Ticks;
            var due = timer.Period > 0 ? OnGrid(Now + dueTime.Ticks, timer.Period) : Now + dueTime.Ticks;
            _count++;
            Settle(_count - 1, due, timer);
            if (due < _sleepsUntil)
            {
                _sleepsUntil = Awake;
                wake();
            }
        }
    }

    private void Remove(LoopTimer timer)
    {
        if (timer.Place is not { } place)
        {
            return;
        }

        timer.Place = null;
        _count--;
        var (due, last) = _heap[_count];
        _heap[_count] = default;
        if (last != timer)
        {
            Settle(place, due, last);
        }
    }

    /// <summary>Puts a timer into the heap, starting from a place that is free.</summary>
    private void Settle(int place, long due, LoopTimer timer)
    {
        while (place > 0 && due < _heap[(place - 1) / 2].Due)
        {
            place = MoveTo(place, from: (place - 1) / 2);
        }

        for (var child = (2 * place) + 1; child < _count; child = (2 * place) + 1)
        {
            child += child + 1 < _count && _heap[child + 1].Due < _heap[child].Due ? 1 : 0;
            if (due <= _heap[child].Due)
            {
                break;
            }

            place = MoveTo(place, from: child);
        }

        _heap[place] = (due, timer);
        timer.Place = place;
    }

    private int MoveTo(int place, int from)
    {
        _heap[place] = _heap[from];
        _heap[place].Timer.Place = place;
        return from;
    }

    private sealed class LoopTimer(LoopTimers owner, TimerCallback callback, object? state) : ITimer, IThreadPoolWorkItem
    {
        public int? Place { get; set; }

        public long Period { get; set; }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            owner.Change(this, dueTime, period);
            return true;
        }

        public void Execute() => callback(state);

        public void Dispose() => Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
