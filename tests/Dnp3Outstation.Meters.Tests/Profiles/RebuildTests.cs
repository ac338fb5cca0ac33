using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public sealed class RebuildTests
{
    [Fact]
    public async Task Polls_that_come_during_a_rebuild_are_answered_in_order_with_the_meters_values()
    {
        var (meter, early) = (new ManualMeter(), new EarlyModule());
        var profile = new CustomProfile(map => map.Add(PointType.AnalogInput, 0, "Level", new("level")));
        await using var bench = await Bench.StartAsync(builder => builder.Use(early).UseProfile(profile, meter));
        meter.Set("level", 7);
        early.WhenRebuilt = () =>
        {
            bench.Master.Send("C1 01 1E01 06");
            bench.Master.Send("C2 01 1E02 06");
        };

        bench.Outstation.Rebuild();

        bench.Master.Next().ShouldBe("C1 81 ???? 1E01 00 0000 01 07000000");
        bench.Master.Next().ShouldBe("C2 81 ???? 1E02 00 0000 01 0700");
    }

    [Fact]
    public async Task A_module_that_throws_in_a_rebuild_does_not_leave_the_outstation_silent()
    {
        var early = new EarlyModule { WhenRebuilt = () => throw new InvalidOperationException() };
        await using var bench = await Bench.StartAsync(builder => builder.Use(early));

        Assert.Throws<InvalidOperationException>(bench.Outstation.Rebuild);

        bench.Master.Ask("C1 01").ShouldBe("C1 81 ????");
    }

    /// <summary>Acts after the points have been replaced, and before the profile has given them values.</summary>
    private sealed class EarlyModule : IOutstationModule
    {
        public Action? WhenRebuilt { get; set; }

        public void Configure(OutstationBuilder builder)
        {
        }

        public ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken) => default;

        public Task RunAsync(Outstation outstation, CancellationToken stopping) => Task.CompletedTask;

        public void OnRebuilt(Outstation outstation) => WhenRebuilt?.Invoke();
    }
}
