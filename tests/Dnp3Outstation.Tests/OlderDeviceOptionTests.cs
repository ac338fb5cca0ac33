using Dnp3Outstation.Events;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests;

public sealed class OlderDeviceOptionTests
{
    [Fact]
    public async Task The_clock_events_and_freezes_are_reported_in_steps_of_the_resolution()
    {
        Counter count = null!;
        await using var bench = await Bench.StartAsync(builder =>
            count = builder.Configure(o => o with { TimeResolution = TimeSpan.FromMilliseconds(10) }).Points.AddCounter(0));
        bench.Advance(27);
        bench.Outstation.Update(count, 5);
        bench.Master.Request("07 1400 06");

        bench.Master.ReadAll("1606 06 1506 06 3201 07 01").ShouldBe("""
            1606 17 01 00 01 0500 14E8665E6F01   // each at 20 ms
            1506 00 00 00 01 0500 14E8665E6F01
            3201 07 01 14E8665E6F01
            """);
    }

    [Theory]
    [InlineData(true, "3302")]
    [InlineData(false, "3301")]
    public async Task A_device_can_do_without_the_unsynchronised_common_time(bool marks, string header)
    {
        BinaryInput door = null!;
        await using var bench = await Bench.StartAsync(builder =>
            door = builder.Configure(o => o with { MarkUnsynchronizedTimes = marks }).Points.AddBinaryInput(0));
        bench.Outstation.Update(door, true);

        bench.Master.ReadAll("0203 06").ShouldBe($"{header} 07 01 00E8665E6F01 0203 17 01 00 81 0000");
    }

    [Fact]
    public async Task Exclusive_shares_come_on_top_of_the_pool_and_a_type_with_no_room_keeps_nothing()
    {
        var points = new PointMap();
        var (busy, quiet, count) = (points.AddAnalogInput(0), points.AddAnalogInput(1), points.AddCounter(0));
        var room = new EventBufferOptions
        {
            Policy = EventBufferPolicy.SharedPool,
            Capacity = 2,
            GuaranteedPerPoint = 1,
            ExclusiveShares = true,
            CapacityByType = new Dictionary<PointType, int> { [PointType.Counter] = 0 },
        };
        await using var bench = await Bench.StartAsync(builder => builder.ConfigureMasters(m => m with { Events = room }).Points = points);
        for (var value = 1; value <= 4; value++)
        {
            bench.Outstation.Update(busy, value);
            bench.Outstation.Update(count, value);
        }

        bench.Outstation.Update(quiet, 9);

        bench.Master.ReadAll("2002 06 1600 06").ShouldBe("2002 17 04  00 01 0200  00 01 0300  00 01 0400  01 01 0900");
        Assert.Equal(2, bench.Outstation.GetEventRoom(PointType.AnalogInput));
    }

    [Fact]
    public async Task The_status_tells_how_long_a_master_has_been_silent()
    {
        await using var bench = await Bench.StartAsync(_ => { });
        Assert.Null(bench.Outstation.GetStatus().Masters[0].Silence);

        bench.Master.SendFrame(0xC9);
        bench.Advance(1500);

        Assert.Equal(TimeSpan.FromSeconds(1.5), bench.Outstation.GetStatus().Masters[0].Silence);
    }
}
