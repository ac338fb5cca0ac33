using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Profiles;

/// <summary>What the outstations of one meter share, and what each keeps for itself.</summary>
public class SharedMeterTests
{
    private const string Energy = "energy.active.import";

    private readonly Pm8000Profile _profile = new(new()
    {
        FactoryMap = true,
        FreezeFactoryCounters = true,
        Exports = [new() { Quantity = "maximum.voltage.l1", Class = 1 }],
    });

    [Fact]
    public async Task A_clear_in_one_outstation_does_not_show_in_another()
    {
        var meter = new ManualMeter();
        await using var first = await ProfileBench.StartAsync(_profile, meter);
        await using var second = await ProfileBench.StartAsync(_profile, meter);
        meter.Set(Energy, 5000);

        await first.RequestAsync("09 140006");
        meter.Set(Energy, 7000);

        (first.Read(20, 5, 0).Value, second.Read(20, 5, 0).Value).Should().Be((2, 7));
    }

    [Fact]
    public async Task Cleared_counts_and_maxima_are_stored_by_the_time_the_master_is_answered()
    {
        var (meter, store) = (new ManualMeter(), new MemoryStore());
        await using var before = await ProfileBench.StartAsync(_profile, meter, builder => builder.UseStore(store));
        meter.Set((Energy, 5400), ("voltage.l1", 250));
        await before.RequestAsync("09 140006");

        var (restarted, afterPowerCut) = (new ManualMeter(), store.Copy());
        await using var after = await ProfileBench.StartAsync(_profile, restarted, builder => builder.UseStore(afterPowerCut));
        restarted.Set((Energy, 7000), ("voltage.l1", 230));

        (after.Read(20, 5, 0).Value, after.Read(30, 3, 35).Value).Should().Be((2, 250));
    }

    [Fact]
    public async Task More_outstations_on_a_meter_need_no_more_timers()
    {
        async Task<int> TimersAsync(int count, IMeterBackend? meter)
        {
            var time = new CountingTime();
            List<Outstation> outstations = [];
            for (var n = 0; n < count; n++)
            {
                var builder = new OutstationBuilder().UseTimeProvider(time);
                outstations.Add((meter is null ? builder : builder.UseProfile(_profile, meter)).Build());
                await outstations[n].StartAsync(TestContext.Current.CancellationToken);
            }

            var timers = time.Timers;
            await Task.WhenAll(outstations.Select(outstation => outstation.DisposeAsync().AsTask()));
            return timers;
        }

        var forOne = await TimersAsync(1, new SimulatedMeter()) - await TimersAsync(1, null);

        (await TimersAsync(100, new SimulatedMeter()) - await TimersAsync(100, null)).Should().Be(forOne);
    }

    private sealed class CountingTime() : FakeTimeProvider(Bench.Epoch)
    {
        private int _timers;

        public int Timers => _timers;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Interlocked.Increment(ref _timers);
            return base.CreateTimer(callback, state, dueTime, period);
        }
    }
}
