using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class DataTests
{
    private static readonly (string, double)[] Circuit =
    [
        ("voltage.l1", 230.1), ("voltage.l2", 231.2), ("voltage.l3", 232.3),
        ("voltage.l12", 400.4), ("voltage.l23", 401.6), ("voltage.l31", 402.7),
        ("current.l1", 4.01), ("current.l2", 4.02), ("current.l3", 4.03), ("current.n", 0.25), ("frequency", 49.98),
        ("power.active.l1", 810), ("power.active.l2", 820), ("power.active.l3", -830),
        ("power.reactive.l1", 110), ("power.reactive.l2", -120), ("power.reactive.l3", 130),
        ("power.apparent.l1", 910), ("power.apparent.l2", 920), ("power.apparent.l3", 930), ("power.apparent.total", 2760),
        ("power-factor.l1", 0.891), ("power-factor.l2", -0.892), ("power-factor.l3", -0.893), ("power-factor.total", 0.894),
        ("thd.voltage.l1", 2.1), ("thd.voltage.l2", 2.2), ("thd.voltage.l3", 2.3), ("thd.voltage.l12", 1.1), ("thd.voltage.l23", 1.2),
        ("thd.current.l1", 7.1), ("thd.current.l2", 7.2), ("thd.current.l3", 7.3),
        ("k-factor.l1", 1.4), ("k-factor.l2", 1.5), ("k-factor.l3", 1.6),
        ("tdd.current.l1", 5.1), ("tdd.current.l2", 5.2), ("tdd.current.l3", 5.3), ("voltage.unbalance", 2), ("current.unbalance", 3),
        ("fundamental.voltage.l1", 229), ("fundamental.voltage.l12", 399),
    ];

    private static readonly double[] Phases =
        [2301, 2312, 2323, 401, 402, 403, 810, 820, -830, 110, -120, 130, 910, 920, 930, 891, -892, -893];

    [Fact]
    public async Task The_scaling_example_reads_201_for_61_point_34_amperes()
    {
        await using var pm = await Pm172.StartAsync(Pm172.Settings("ctPrimary=5000") with { CurrentOverRange = 2 });

        pm.Meter.Set("current.l1", 61.34);

        pm.Master.ReadAll("1E04 00 03 03").ShouldBe("1E04 00 03 03 C900");
        pm.Master.ReadAll("1E03 00 03 03").ShouldBe("1E03 00 03 03 F6170000");
    }

    [Fact]
    public async Task The_basic_and_extended_tables_show_the_circuit_in_direct_units()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Meter.Set(Circuit);

        pm.Analogs(0, 24).Should().Equal([.. Phases, 894, 800, 120, 2760, 25, 4998]);
        pm.Analogs(34, 9).Should().Equal(21, 22, 23, 71, 72, 73, 51, 52, 53);
        foreach (var first in new[] { 35840, 37120 })
        {
            pm.Analogs(first, 33).Should().Equal([.. Phases, 21, 22, 23, 71, 72, 73, 14, 15, 16, 51, 52, 53, 4004, 4016, 4027]);
            pm.Analogs(first + 768, 6).Should().Equal(800, 120, 2760, 894, 0, 0);
            pm.Analogs(first + 1024, 5).Should().Equal(0, 25, 4998, 2, 3);
        }
    }

    [Fact]
    public async Task An_averaged_value_from_the_backend_shows_in_the_basic_and_average_tables_only()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Meter.Set(("voltage.l1", 230), ("averaged.voltage.l1", 228));

        pm.Bench.Read("1E01 28 0300 0000 0091 008C").Select(point => point.Value).Should().Equal(2280, 2280, 2300);
    }

    [Fact]
    public async Task Through_PTs_volts_and_kilowatts_are_whole_and_currents_stay_in_hundredths()
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Set(("voltage.l1", 6350.6), ("current.l1", 120.57), ("power.active.l1", -765_600));

        await pm.WriteAsync("1=11");

        pm.Bench.Read("1E01 17 03 00 03 06").Select(point => point.Value).Should().Equal(6351, 12057, -766);
    }

    // Voltage L1, kW L1, kvar L1, power factor L1, neutral current, THD L1, THD L3, fundamental voltage L1, total kW.
    [Theory]
    [InlineData(0, new double[] { 4004, 0, 0, 0, 0, 11, 0, 3990, 800 })]
    [InlineData(1, new double[] { 2301, 810, 110, 891, 25, 21, 23, 2290, 800 })]
    [InlineData(2, new double[] { 4004, 0, 0, 0, 0, 21, 23, 2290, 800 })]
    [InlineData(3, new double[] { 4004, 810, 110, 891, 25, 21, 23, 2290, 800 })]
    [InlineData(4, new double[] { 4004, 0, 0, 0, 0, 11, 0, 3990, 800 })]
    [InlineData(5, new double[] { 2301, 810, 110, 891, 25, 21, 23, 2290, 800 })]
    [InlineData(6, new double[] { 4004, 810, 110, 891, 25, 21, 23, 2290, 800 })]
    public async Task The_wiring_mode_chooses_the_voltages_and_zeroes_what_three_wires_cannot_tell(int mode, double[] expected)
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Set(Circuit);

        await pm.WriteAsync($"0={mode}");

        pm.Bench.Read("1E01 27 09 0000 0600 0900 0F00 1600 2200 2400 00A9 1300").Select(point => point.Value).Should().Equal(expected);
    }

    // A quarter of the range above zero is 8192 for both kinds of scale.
    [Theory]
    [InlineData("", "voltage.l1", 828, 0, 32767)]
    [InlineData("", "voltage.l1", 207, 0, 8192)]
    [InlineData("1=1000", "voltage.l1", 3600, 0, 8192)]
    [InlineData("", "current.l1", 1.5, 3, 8192)]
    [InlineData("", "power.active.total", 3726, 19, 8191)]
    [InlineData("", "power.active.total", 0, 19, 0)]
    [InlineData("", "power.active.total", -14904, 19, -32768)]
    [InlineData("0=3", "power.active.total", 9936, 19, 32767)]
    [InlineData("1=1000 2=500", "power.apparent.total", 6_480_000, 21, 8192)]
    [InlineData("", "power-factor.total", -0.999, 18, -32768)]
    [InlineData("", "power-factor.total", -1, 18, 32767)]
    [InlineData("", "power-factor.total", 0.5, 18, 16375)]
    [InlineData("", "frequency", 25, 23, 8192)]
    [InlineData("", "thd.current.l1", 333.3, 37, 10922)]
    [InlineData("", "tdd.current.l1", 25, 40, 8192)]
    [InlineData("", "k-factor.l1", 1, 35864, 0)]
    [InlineData("", "voltage.unbalance", 75, 36867, 8192)]
    [InlineData("44=0", "voltage.l1", 207, 0, 2070)]
    public async Task Sixteen_bit_objects_are_scaled_to_the_points_range(
        string setup, string quantity, double value, int index, int expected)
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("6=1 " + setup);

        pm.Meter.Set(quantity, value);

        pm.Bench.Read(30, 4, index).Should().Be(new WirePoint(30, 4, index, expected, Quality.Online, null));
    }

    [Fact]
    public async Task The_120_volt_option_has_its_own_full_scale()
    {
        await using var pm = await Pm172.StartAsync(new Meters.Profiles.Pm172eh.Pm172ehOptions { VoltageInput = 120 });

        pm.Meter.Set("voltage.l1", 144);

        pm.Values(30, 4, 0).Should().Equal(32767);
        pm.Analogs(1025).Should().Equal(0x0601);
    }

    [Fact]
    public async Task Unscaled_values_are_clamped_and_only_variation_2_says_so()
    {
        await using var pm = await Pm172.StartAsync("scaling=0");

        pm.Meter.Set(("power.active.l1", 40_000), ("power.active.l2", -40_000));

        pm.Master.ReadAll("1E04 00 06 07 1E02 00 06 07").ShouldBe("1E04 00 06 07 FF7F 0080  1E02 00 06 07 21 FF7F 21 0080");
    }

    [Theory]
    [InlineData("95=0", 0x0602)]
    [InlineData("95=1", 0x0642)]
    [InlineData("95=2", 0x0642)]
    [InlineData("95=3 96=1", 0x0682)]
    [InlineData("95=4 96=4", 0x4702)]
    public async Task The_firmware_and_option_registers_are_not_scaled(string write, int options)
    {
        await using var pm = await Pm172.StartAsync();

        await pm.WriteAsync(write);

        pm.Values(30, 4, 1023, 5).Should().Equal(3, 493, options, 0b1_0001_001, 0);
    }

    [Fact]
    public async Task A_value_that_the_backend_lacks_or_has_lost_goes_out_with_flags()
    {
        await using var pm = await Pm172.StartAsync("scaling=0");
        pm.Meter.Set("voltage.l1", 230);
        pm.Master.ReadAll("1E04 00 00 01").ShouldBe("1E04 00 00 00 FC08  1E02 00 01 01 02 0000");

        await pm.LoseMeterAsync();

        pm.Master.ReadAll("1E04 00 00 00").ShouldBe("1E02 00 00 00 04 FC08");
    }

    [Theory]
    [InlineData("2=100", 300)]
    [InlineData("2=100 12=60", 500)]
    public async Task Without_a_TDD_from_the_backend_it_follows_the_maximum_load_current(string write, int tenths)
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync(write);

        // 40 A of fundamental and 30 A of harmonics.
        pm.Meter.Set(("current.l1", 50), ("thd.current.l1", 75));

        pm.Analogs(40).Should().Equal(tenths);
    }

    [Fact]
    public async Task Without_a_neutral_current_from_the_backend_it_is_the_sum_of_the_phases()
    {
        await using var pm = await Pm172.StartAsync();

        foreach (var (phase, amperes) in new[] { ("l1", 5), ("l2", 2), ("l3", 2) })
        {
            pm.Meter.Set(($"current.{phase}", amperes), ($"power.active.{phase}", 230 * amperes), ($"power.reactive.{phase}", 0));
        }

        pm.Analogs(22).Should().Equal(300);
    }

    [Fact]
    public async Task Demands_follow_their_period_registers()
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("3=1 8=2 4=30");

        pm.Meter.Set(("power.active.total", 1000), ("power.reactive.total", 0), ("current.l1", 4), ("voltage.l1", 240));
        pm.Bench.Advance(60_000);
        pm.Meter.Set(("power.active.total", 3000), ("current.l1", 2), ("voltage.l1", 220));
        pm.Bench.Advance(60_000);
        pm.Meter.Set(("power.active.total", -600), ("current.l1", 1));
        pm.Bench.Advance(30_000);

        pm.Analogs(24, 10).Should().Equal(2000, 0, 2000, 300, 400, 0, 0, 2000, 2000, 1000);
        pm.Analogs(38400, 30).Should().Equal(
            2200, 0, 0, 100, 0, 0, 3000, 0, 3000, 2000, 0, 2000, 0, 0, 0, 0, 0, 300, 1500, 0, 1800, 1000, 0, 0, 0, 0, 300, 0, 300, 0);
        pm.Analogs(46848, 17).Should().Equal(2400, 0, 0, 400, 0, 0, 0, 0, 0, 2000, 0, 2000, 0, 0, 0, 0, 0);
    }

    [Fact]
    public async Task Under_external_synchronization_a_pulse_on_the_allocated_input_ends_the_period()
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("3=255 133=2");
        pm.Meter.Set("power.active.total", 1000);
        pm.Sweep("input.2", 0, 1, 0, 1, 0);
        pm.Meter.Set("power.active.total", 4000);

        pm.Sweep("input.1", 0, 1, 0);
        pm.Analogs(38406).Should().Equal(1000);
        pm.Sweep("input.2", 1);

        // Two scans at 1000 W and three at 4000 W.
        pm.Analogs(38406).Should().Equal(2800);
    }

    [Fact]
    public async Task The_min_max_log_has_the_extremes_and_the_absolute_power_factor()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Sweep("voltage.l1", 230, 210, 250, 230);
        pm.Sweep("power-factor.total", 0.9, -0.95, 0.8);
        pm.Sweep("frequency", 50, 49.5, 50.5);

        pm.Bench.Read("1E01 27 06 00AC 03AD 02AE 00B4 03B5 02B6").Select(point => point.Value)
            .Should().Equal(2100, 800, 4950, 2500, 950, 5050);
    }

    [Fact]
    public async Task A_capacitive_load_has_a_negative_power_factor()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Meter.Set(("power.active.total", 3000), ("power.reactive.total", -4000));

        pm.Analogs(18).Concat(pm.Analogs(36611)).Concat(pm.Analogs(37891)).Should().Equal(-600, -600, -600);
    }

    [Fact]
    public async Task Relays_inputs_and_the_battery_are_binary_inputs()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Meter.Set(("relay.1", 0), ("relay.2", 1), ("input.1", 1), ("input.2", 0));

        pm.Master.ReadAll("0100 06").ShouldBe("""
            0101 01 0000 0100 02   0101 01 1000 1100 01   0101 01 3000 3000 01
            0101 01 0086 0186 01   0101 01 0088 0188 02
            """);
    }
}
