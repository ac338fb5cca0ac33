using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles;

public class ProfileValueTests
{
    private const string Events = "3C0206 3C0306 3C0406";

    private readonly ManualMeter _meter = new();
    private readonly ProfileSession _session = new();

    [Theory]
    [InlineData(4.35, 100, 0, 435)]
    [InlineData(41999.9, 0.001, 0, 41)]
    [InlineData(1.1, 10, -4, 7)]
    [InlineData(1003, 1, 0, 3)]
    public async Task A_counter_is_scaled_exactly_then_truncated_and_rolled_over(double value, double scale, double offset, int expected)
    {
        var source = new PointSource("count", scale) { Offset = offset, Rollover = 1000 };
        await using var bench = await StartAsync(map => map.Add(PointType.Counter, 0, "Count", source));

        _meter.Set("count", value);

        bench.Read(20, 1, 0).Value.Should().Be(expected);
    }

    [Fact]
    public async Task A_point_reads_zero_with_restart_and_makes_no_event_until_its_first_reading()
    {
        await using var bench = await StartAsync(map => map.Add(PointType.AnalogInput, 0, "Level", new("level") { Offset = 5 }));

        bench.Master.ReadAll($"{Events} 1E0106").ShouldBe("1E01 00 0000 02 00000000");
        _meter.Context.Publish(new Reading("level", 2, ReadingQuality.OverRange, Bench.Epoch.AddSeconds(1)));

        bench.Master.ReadAll("200306").ShouldBe("2003 17 01 00 21 07000000 E8EB665E6F01");
    }

    [Fact]
    public async Task A_lost_meter_keeps_its_values_as_comm_lost_with_device_trouble_and_polls_go_on()
    {
        await using var bench = await StartAsync(map =>
        {
            map.Add(PointType.AnalogInput, 0, "Frequency", new(Quantity.Frequency));
            map.Add(PointType.AnalogInput, 1, "Version", PointSource.Constant(7));
        });
        _meter.Set("frequency", 50);

        _meter.Fail();
        await Eventually.TrueAsync(() => bench.Outstation.GetStatus().Indications.HasFlag(Indications.DeviceTrouble));
        bench.Master.Request("01 1E0206").ShouldBe("?? 81 D400 1E02 00 0001 04 3200 01 0700");

        bench.Advance(1000);
        await Eventually.TrueAsync(() => _meter.Runs == 2);
        _meter.Set("frequency", 51);
        bench.Master.Request("01 1E0206").ShouldBe("?? 81 9400 1E02 00 0001 01 3300 01 0700");
        bench.Log.Lines.Should().Contain(line => line.Contains("Communication with the meter is lost: The line is dead."));
    }

    [Fact]
    public async Task Scan_times_govern_events_but_not_reads_and_durability_waits_for_the_scan()
    {
        await using var bench = await StartAsync(map =>
        {
            map.AnalogScanTime = TimeSpan.FromSeconds(1);
            map.Add(PointType.AnalogInput, 0, "Level", new("level"));
            map.Add(PointType.BinaryInput, 0, "Door", new("door"));
        });

        _meter.Set("level", 1);
        _meter.Set(("level", 2), ("door", 1));
        _meter.Set("level", 3);
        var durable = _meter.Context.WaitUntilDurableAsync(TestContext.Current.CancellationToken);
        bench.Advance(999);

        bench.Read(30, 1, 0).Value.Should().Be(3);
        bench.Read(Events).Select(e => (e.Group, e.Value)).Should().Equal((32, 1), (2, 1));
        durable.IsCompleted.Should().BeFalse();
        bench.Advance(1);
        await durable;
        bench.Read(Events).Select(e => e.Value).Should().Equal(3);
    }

    [Fact]
    public async Task A_demand_moves_with_time_even_when_the_meter_is_silent()
    {
        var demand = Quantity.ActivePower(Phase.Total).Demand(DemandKind.Block).Maximum();
        await using var bench = await StartAsync(map => map.Add(PointType.AnalogInput, 0, "Peak", new(demand)));
        _meter.Set("power.active.total", 900);
        bench.Advance(5 * 60_000);
        _meter.Set("power.active.total", 0);

        bench.Advance(10 * 60_000);

        bench.Read(30, 1, 0).Value.Should().Be(300);
    }

    [Fact]
    public async Task A_large_map_updates_just_what_changed_with_computed_points_and_texts()
    {
        await using var bench = await StartAsync(map =>
        {
            for (var n = 0; n < 1000; n++)
            {
                map.Add(PointType.AnalogInput, n, $"Input {n}", new($"ai{n}"));
            }

            map.Add(PointType.Counter, 0, "Twice", PointSource.Computed(s => s.Read("ai7") with { Value = 2 * s.Read("ai7").Value }));
            map.Add(PointType.OctetString, 0, "Site", new("site"));
        });

        _meter.Context.Publish(new("ai900", 1), new("ai7", 4), new("site", 0) { Text = "Ré" });

        bench.Read("3C0306").Select(e => (e.Index, e.Value)).Should().Equal((900, 1), (7, 4));
        bench.Read(20, 1, 0).Value.Should().Be(8);
        bench.Master.ReadAll("6E0006").ShouldBe("6E03 00 0000 52C3A9");
    }

    [Fact]
    public async Task A_point_can_be_given_another_quantity_and_scale_while_running()
    {
        Point point = null!;
        await using var bench = await StartAsync(map => point = map.Add(PointType.AnalogInput, 0, "Volts", new("voltage.l1", 10)));
        _meter.Set(("voltage.l1", 230), ("voltage.l12", 400));

        _session.Bind(point, new("voltage.l12"));

        bench.Read(30, 1, 0).Value.Should().Be(400);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_rebuild_shows_the_present_values_in_the_new_map_without_events(bool byProfile)
    {
        var index = 0;
        var profile = new CustomProfile(map => map.Add(PointType.AnalogInput, index, "Level", new("level")));
        await using var bench = await ProfileBench.StartAsync(profile, _meter);
        _meter.Set("level", 3);

        index = byProfile ? 4 : 0;
        (byProfile ? profile.Changed : (Action)bench.Outstation.Rebuild)();

        bench.Master.ReadAll($"{Events} 1E0206").ShouldBe($"1E02 00 {index:X2} {index:X2} 01 0300");
        _meter.Set("level", 4);
        bench.Read(Events).Should().ContainSingle().Which.Index.Should().Be(index);
    }

    [Fact]
    public async Task One_run_of_a_backend_feeds_all_its_outstations_until_the_last_stops()
    {
        var profile = new CustomProfile(map => map.Add(PointType.AnalogInput, 0, "Level", new("level")));
        await using var first = await ProfileBench.StartAsync(profile, _meter);
        _meter.Set("level", 1);
        await using var second = await ProfileBench.StartAsync(profile, _meter);
        second.Read(30, 1, 0).Value.Should().Be(1);

        await first.Outstation.StopAsync(TestContext.Current.CancellationToken);
        _meter.Set("level", 2);
        (second.Read(30, 1, 0).Value, _meter.Runs).Should().Be((2, 1));

        await second.Outstation.StopAsync(TestContext.Current.CancellationToken);
        await first.Outstation.StartAsync(TestContext.Current.CancellationToken);
        await Eventually.TrueAsync(() => _meter.Runs == 2);
        first.Connect().ReadAll("1E0206").ShouldBe("1E02 00 0000 01 0200");
    }

    [Theory]
    [InlineData("power.active.l1", 0.001, "kW")]
    [InlineData("frequency", 10, "0.1 Hz")]
    [InlineData("power-factor.l1", 100, "%")]
    [InlineData("power-factor.l1", 1000, "0.001")]
    [InlineData("level", 1, "")]
    public void A_points_unit_follows_from_its_quantity_and_scale(string quantity, double scale, string unit) =>
        new PointSource(quantity, scale).Unit.Should().Be(unit);

    private Task<Bench> StartAsync(Action<ProfileMap> define) => ProfileBench.StartAsync(new CustomProfile(define, () => _session), _meter);
}
