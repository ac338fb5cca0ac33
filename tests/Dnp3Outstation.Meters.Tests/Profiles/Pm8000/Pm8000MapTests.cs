using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Profiles.Pm8000;

public class Pm8000MapTests
{
    private const string Events = "3C0206 3C0306 3C0406";

    private readonly ManualMeter _meter = new();

    [Fact]
    public async Task The_simulated_meter_fills_the_factory_class_0_from_the_first_moment()
    {
        await using var bench = await ProfileBench.StartAsync(new Pm8000Profile(), new SimulatedMeter());

        var objects = bench.Master.ReadAll($"{Events} 3C0106");

        objects.ShouldStartWith("1406 00 00 08");
        objects[23..].ShouldStartWith("1E04 00 00 22");
        objects.Should().HaveCount(5 + (9 * 2) + 5 + (35 * 2));
    }

    [Fact]
    public async Task The_factory_map_has_the_manuals_order_and_scales()
    {
        await using var bench = await StartAsync(new());

        _meter.Set(
            ("voltage.l1", 6300), ("voltage.l2", 6000), ("voltage.l3", 5700),
            ("voltage.l12", 10_001), ("voltage.l23", 10_002), ("voltage.l31", 10_006),
            ("current.l1", 10), ("current.l2", 20), ("current.l3", 45), ("current.n", 7), ("frequency", 59.94),
            ("power.active.l1", 30e3), ("power.active.l2", -50e3), ("power.active.l3", 240e3),
            ("power.reactive.l1", 40e3), ("power.reactive.l2", 120e3), ("power.reactive.l3", -70e3),
            ("energy.active.import", 70_000_999), ("energy.active.export", 1_000_000),
            ("energy.reactive.import", 2000), ("energy.reactive.export", 5000), ("energy.apparent.total", 9000));

        bench.Read("1E0006").Select(point => point.Value).Should().Equal(
            6300, 6000, 5700, 6000, 10_001, 10_002, 10_006, 10_003, 10, 20, 45, 25,
            30, -50, 240, 220, 40, 120, -70, 90, 50, 130, 250, 238, 60, -38, 96, 93, 50, 800, 7, 599, 220, 90, 238);
        bench.Read("140006").Select(point => point.Value).Should().Equal(4464, 1000, 5464, 3464, 2, 5, 7, 65536 - 3, 9);
        bench.Read(20, 5, 0).Value.Should().Be(70_000);
        bench.Read(30, 6, 31).Value.Should().BeApproximately(599.4, 1e-9);
    }

    [Fact]
    public async Task A_custom_map_numbers_each_type_in_order_and_scales_the_meters_own_units()
    {
        await using var bench = await StartAsync(new()
        {
            Exports =
            [
                new() { Quantity = "Power.Active.Total", Scale = 10 }, new() { Quantity = "input.2" },
                new() { Quantity = "energy.active.import", Scale = 100 }, new() { Quantity = "power-factor.l1" },
                new() { Quantity = "Oil temperature", Type = PointType.AnalogInput },
            ],
            Imports = [new() { Quantity = "setpoint.1" }, new() { Quantity = "relay.1" }],
        });

        _meter.Set(("power.active.total", 1500), ("input.2", 1), ("energy.active.import", 4350), ("power-factor.l1", 0.95));
        _meter.Set(("Oil temperature", 60), ("relay.1", 1), ("setpoint.1", 2));

        bench.Master.ReadAll("3C0106").ShouldBe(
            "0101 00 0000 01  0A02 00 0000 81  1406 00 0000 B301  1E04 00 0002 0F00 5F00 3C00  2802 00 0000 01 0200");
    }

    [Fact]
    public async Task Events_follow_each_points_class_and_deadband_at_the_scan_times()
    {
        await using var bench = await StartAsync(new()
        {
            Exports = [new() { Quantity = "frequency", Scale = 10, Deadband = 2, Class = 3 }, new() { Quantity = "input.1", Class = 1 }],
        });
        _meter.Set(("frequency", 50), ("input.1", 0));
        bench.Read(Events).Should().HaveCount(2);

        _meter.Set(("frequency", 50.3), ("input.1", 1));
        bench.Advance(19);
        bench.Master.ReadAll(Events).ShouldBe("");
        bench.Advance(1);
        bench.Master.ReadAll("3C0206").ShouldBe("0202 17 01 00 81 14E8665E6F01");
        bench.Advance(979);
        bench.Master.ReadAll(Events).ShouldBe("");
        bench.Advance(1);
        bench.Master.ReadAll("3C0406").ShouldBe("2002 17 01 00 01 F701");

        bench.Advance(1000);
        _meter.Set("frequency", 50.5);
        bench.Master.ReadAll(Events).ShouldBe("");
    }

    [Fact]
    public async Task Each_type_of_event_has_the_manuals_capacity()
    {
        await using var bench = await StartAsync(new()
        {
            Exports =
            [
                new() { Quantity = "frequency", Class = 1, Freeze = true, FrozenClass = 1 }, new() { Quantity = "input.1", Class = 1 },
                new() { Quantity = "pulses.1", Class = 1, Freeze = true, FrozenClass = 1 },
            ],
        });

        for (var n = 0; n < 60; n++)
        {
            _meter.Set(("frequency", n), ("input.1", n % 2), ("pulses.1", n));
            bench.Master.Request("07 140006 1E0006");
            bench.Advance(1000);
        }

        bench.Master.Request("01").Indications().Should().HaveFlag(Indications.EventBufferOverflow);
        bench.Read(Events).CountBy(point => point.Group).ToDictionary().Should().Equal(
            new Dictionary<int, int> { [2] = 25, [22] = 25, [23] = 25, [32] = 50, [33] = 25 });
    }

    [Fact]
    public async Task Only_counters_that_are_set_up_for_it_are_frozen_and_cleared_and_they_then_join_class_0()
    {
        await using var bench = await StartAsync(new()
        {
            Exports = [new() { Quantity = "pulses.1" }, new() { Quantity = "pulses.2", Freeze = true }],
        });
        _meter.Set(("pulses.1", 5), ("pulses.2", 7));

        await bench.RequestAsync("09 140006");
        _meter.Set("pulses.2", 9);

        bench.Master.ReadAll("3C0106").ShouldBe("1406 00 0001 0500 0200  150A 00 0101 0700");
    }

    [Fact]
    public async Task The_factory_map_can_be_kept_extended_and_frozen()
    {
        await using var bench = await StartAsync(
            new() { FactoryMap = true, FreezeFactoryCounters = true, Exports = [new() { Quantity = "thd.current.l1" }] });
        _meter.Set(("thd.current.l1", 4), ("energy.active.export", 3000));

        await bench.RequestAsync("07 140006");

        (bench.Read(30, 4, 35).Value, bench.Read(21, 9, 1).Value).Should().Be((4, 3));
    }

    [Theory]
    [InlineData("01 1E04 07 01", "1E04 00 0000 E600")]
    [InlineData("01 1E04 08 0100", "1E04 00 0000 E600")]
    [InlineData("01 1E04 17 01 00", "1E04 17 01 00 E600")]
    [InlineData("01 1E04 28 0100 0000", "1E04 28 0100 0000 E600")]
    [InlineData("01 3201 07 01", "3201 00 0000 00E8665E6F01")]
    [InlineData("17", "3402 07 01 0000")]
    public async Task Responses_have_the_qualifiers_of_the_table(string request, string objects)
    {
        await using var bench = await StartAsync(new());
        _meter.Set("voltage.l1", 230);

        bench.Master.Request(request)[4..].ShouldBe(objects);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task The_implementation_table_holds(bool unsolicited) => new ImplementationTable($"""
        1  0-2       1        00,01,06,07,08,17,28
        2  0-3       1        06,07,08
        10 0-2       1        00,01,06,07,08,17,28
        12 1         3-6      17,28
        20 0-2,5,6   1        00,01,06,07,08,17,28
        20 0         7-10     00,01,06,07,08
        21 0-2       1        00,01,06,07,08,17,28
        21 5,6,9,10  1        00,01,06
        22 0-2,5,6   1        06,07,08
        23 0-2,5,6   1        06,07,08
        30 0         1,7,8    00,01,06,07,08,17,28
        30 1-6       1        00,01,06,07,08,17,28
        31 0-6       1        00,01,06,07,08,17,28
        32 0-8       1        06,07,08
        33 0-4       1        06,07,08
        40 0-4       1        00,01,06,07,08,17,28
        41 1-4       3-6      17,28
        50 1         1        00,01,06,07,08
        50 1         2        07
        60 1-4       1        06,07,08
        80 1         1        00,01
        80 1         2        00
        13,14,23
        {(unsolicited ? "60 2-4 20,21 06" : "")}
        """).WalkAsync(
        new Pm8000Profile(new()
        {
            Exports =
            [
                new() { Quantity = "input.1" },
                new() { Quantity = "pulses.1", Freeze = true },
                new() { Quantity = "frequency", Freeze = true },
            ],
            Imports = [new() { Quantity = "relay.1" }, new() { Quantity = "setpoint.1" }],
            Ports = [new() { Unsolicited = unsolicited }],
        }));

    [Fact]
    public void The_page_matches_the_profile() => DevicePage.Check("pm8000", new Pm8000Profile().Map);

    private Task<Bench> StartAsync(Pm8000Options settings) => ProfileBench.StartAsync(new Pm8000Profile(settings), _meter);
}
