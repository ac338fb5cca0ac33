using System.Collections.Concurrent;
using System.Diagnostics;
using Dnp3Outstation.Meters.Modbus;
using static Dnp3Outstation.TestKit.Patience;

namespace Dnp3Outstation.Modbus.Tests.Client;

public sealed class LoopTimerTests
{
    private static readonly TimeSpan Never = Timeout.InfiniteTimeSpan;

    public LoopTimerTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux has the loop");

    private static TimeProvider Time => SocketLoop.Shared!.Timers;

    [Fact]
    public async Task Among_many_timers_each_rings_once_and_never_early_unless_it_was_stopped()
    {
        var (random, rung) = (new Random(1), new ConcurrentQueue<(int Number, long At)>());
        void Ring(object? number) => rung.Enqueue(((int)number!, Stopwatch.GetTimestamp()));
        var timers = Enumerable.Range(0, 600).Select(n => Time.CreateTimer(Ring, n, TimeSpan.FromHours(random.Next(1, 9)), Never)).ToList();
        Dictionary<int, (long SetAt, TimeSpan Wait)> expected = [];
        foreach (var n in Enumerable.Range(0, timers.Count).Where(n => n % 3 != 0).OrderBy(_ => random.Next()))
        {
            var wait = n % 3 == 1 ? TimeSpan.FromMilliseconds(random.Next(80)) : Never;
            if (wait != Never)
            {
                expected[n] = (Stopwatch.GetTimestamp(), wait);
            }

            timers[n].Change(wait, Never);
        }

        await UntilAsync(() => rung.Count >= expected.Count);
        timers.ForEach(timer => timer.Dispose());

        rung.Select(ring => ring.Number).Should().BeEquivalentTo(expected.Keys);
        rung.Where(ring => Stopwatch.GetElapsedTime(expected[ring.Number].SetAt, ring.At) < expected[ring.Number].Wait).Should().BeEmpty();
    }

    [Fact]
    public async Task A_periodic_timer_never_rings_more_often_than_it_was_asked_to()
    {
        var (period, started, rings) = (TimeSpan.FromMilliseconds(30), Stopwatch.GetTimestamp(), new ConcurrentQueue<TimeSpan>());
        using var timer = Time.CreateTimer(_ => rings.Enqueue(Stopwatch.GetElapsedTime(started)), null, period, period);

        await UntilAsync(() => rings.Count >= 5);

        rings.ToArray().Order().Where((at, n) => at < period * (n + 1)).Should().BeEmpty();
    }
}
