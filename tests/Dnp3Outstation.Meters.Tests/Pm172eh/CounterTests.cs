using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

public sealed class CounterTests
{
    private const int PulseOn = 0x01;

    private static readonly (string, double)[] Energies =
    [
        ("energy.active.import", 123_456_900), ("energy.active.export", 2000), ("energy.reactive.import", 3000),
        ("energy.reactive.export", 8000), ("energy.apparent.total", 9000), ("energy.active.import.l2", 12_000),
        ("energy.reactive.import.l1", 13_000), ("energy.apparent.total.l3", 14_000), ("pulses.1", 1_000_021), ("pulses.4", 24),
    ];

    [Fact]
    public async Task Energies_are_whole_kilowatt_hours_and_net_kvarh_is_in_twos_complement()
    {
        await using var pm = await StartAsync();

        pm.Master.ReadAll("1405 00 00 05").ShouldBe("1405 00 00 05 40E20100 02000000 FBFFFFFF 09000000 03000000 08000000");
        pm.Counters(38656, 9).Should().Equal(123_456, 2, 0, 0, 3, 8, 0, 0, 9);
        pm.Counters(38912, 9).Should().Equal(0, 12, 0, 13, 0, 0, 0, 0, 14);
        pm.Counters(35328, 4).Should().Equal(21, 0, 0, 24);
    }

    [Theory]
    [InlineData(0, 1234)]
    [InlineData(1, 51_234)]
    [InlineData(2, 651_234)]
    [InlineData(3, 7_651_234)]
    [InlineData(4, 87_651_234)]
    [InlineData(5, 987_651_234)]
    public async Task Energies_roll_over_at_the_value_in_their_register(int code, int expected)
    {
        await using var pm = await Pm172.StartAsync();
        pm.Meter.Set(("energy.active.import", 1_987_651_234_000), ("energy.reactive.net", -1_987_651_234_000));

        await pm.WriteAsync($"93={code}");

        pm.Counters(0).Should().Equal(expected);
        pm.Counters(2).Should().Equal(4294967296.0 - expected);
    }

    [Fact]
    public async Task Phase_energies_read_zero_while_they_are_off()
    {
        await using var pm = await StartAsync();

        await pm.WriteAsync("94=0");
        pm.Bench.Read(20, 5, 38913).Should().Be(new WirePoint(20, 5, 38913, 0, Quality.Online, null));
        await pm.WriteAsync("94=1");
        pm.Counters(38913).Should().Equal(12);
    }

    [Fact]
    public async Task A_freeze_copies_every_counter_with_its_time()
    {
        await using var pm = await StartAsync();
        var running = pm.Bench.Read("1401 06").Select(point => (point.Index, point.Value)).ToList();

        await pm.Bench.RequestAsync("07 1400 06");
        pm.Meter.Set("energy.active.export", 7000);

        pm.Bench.Read("1501 06").Select(point => (point.Index, point.Value)).Should().HaveCount(28).And.Equal(running);
        pm.Master.ReadAll("1505 00 01 01").ShouldBe("1505 00 01 01 01 02000000 00E8665E6F01");
    }

    [Theory]
    [InlineData("09")]
    [InlineData("0A")]
    public async Task A_freeze_and_clear_zeroes_every_counter_and_loses_no_fraction(string function)
    {
        await using var pm = await StartAsync("counter2Input=1 counter2UnitsPerPulse=6");
        pm.Sweep("input.1", 0, 1);

        pm.Master.Request(function + " 1400 06");

        pm.Bench.Read("1401 06").Should().OnlyContain(point => point.Value == 0);
        pm.Values(21, 1, 0).Should().Equal(123_456);
        pm.Values(21, 1, 35328, 4).Should().Equal(21, 6, 0, 24);
        pm.Meter.Set("energy.active.import", 123_457_000);
        pm.Sweep("input.1", 0, 1);
        pm.Counters(0).Should().Equal(1);
        pm.Counters(35329).Should().Equal(6);
    }

    [Fact]
    public async Task A_pulse_counter_counts_closings_of_its_input_times_its_scale_and_rolls_over()
    {
        await using var pm = await Pm172.StartAsync();
        await pm.WriteAsync("832=1 833=10 838=2 839=9999");

        pm.Sweep("input.1", 1, 0, 1, 1, 0, 1);
        pm.Sweep("input.2", [.. Enumerable.Range(0, 202).Select(n => (double)(n % 2))]);

        pm.Counters(35328, 4).Should().Equal(20, 0, 0, 9899);
    }

    [Fact]
    public async Task A_backends_own_pulse_counter_takes_over_from_counting_here()
    {
        await using var pm = await Pm172.StartAsync("832=1");
        pm.Sweep("input.1", 0, 1);

        pm.Meter.Set("pulses.1", 500);
        pm.Sweep("input.1", 0, 1);

        pm.Counters(35328).Should().Equal(500);
    }

    // kWh import, phase kWh, pulse counters 1, 2 and 4; maximum kW, kVA, ampere and volt demands; maximum frequency.
    [Theory]
    [InlineData(0, "00 111 1111 1")]
    [InlineData(1, "11 111 0000 1")]
    [InlineData(2, "11 111 0011 1")]
    [InlineData(3, "11 111 1100 1")]
    [InlineData(4, "11 111 1111 1")]
    [InlineData(12, "11 000 1111 1")]
    [InlineData(13, "11 011 1111 1")]
    [InlineData(14, "11 101 1111 1")]
    [InlineData(16, "11 110 1111 1")]
    [InlineData(20, "11 111 1111 1")]
    [InlineData(21, "11 111 0000 0")]
    public async Task Each_reset_clears_its_own_registers_and_no_others(int point, string kept)
    {
        await using var pm = await StartAsync("3=1 4=60 834=1");
        pm.Meter.Set(("power.active.total", 1000), ("power.reactive.total", 0), ("current.l1", 4), ("voltage.l1", 230));
        pm.Sweep("input.1", 0, 1);
        pm.Sweep("frequency", 51, 0);
        pm.Bench.Advance(60_000);

        await pm.OperateAsync(point, PulseOn);

        var values = pm.Bench.Read("1401 27 05 0000 0198 008A 018A 038A  1E01 27 05 1800 1A00 1C00 00B7 02B6");
        string.Concat(values.Select(value => value.Value == 0 ? '0' : '1')).Should().Be(kept.Replace(" ", "", StringComparison.Ordinal));
        pm.Bench.Read(10, 2, point).Should().Be(new WirePoint(10, 2, point, 0, Quality.Online, null));
    }

    [Theory]
    [InlineData("", 0x03, CommandStatus.FormatError)]
    [InlineData("", 0x04, CommandStatus.FormatError)]
    [InlineData("", 0x41, CommandStatus.FormatError)]
    [InlineData("resetEnabled=0", PulseOn, CommandStatus.NotSupported)]
    public async Task A_reset_needs_pulse_on_and_must_be_enabled(string setup, int code, CommandStatus status)
    {
        await using var pm = await StartAsync(setup);

        (await pm.Bench.OperateAsync(0, code)).Should().Be(status);

        pm.Counters(0).Should().Equal(123_456);
        pm.Meter.Commands.OfType<ResetCommand>().Should().BeEmpty();
    }

    [Fact]
    public async Task A_reset_ignores_the_count_and_is_offered_to_the_backend()
    {
        await using var pm = await StartAsync();

        (await pm.Bench.OperateAsync(15, PulseOn, count: 0, onTime: 999)).Should().Be(CommandStatus.Success);

        pm.Meter.Commands.Should().ContainSingle().Which.Should().BeOfType<ResetCommand>().Which.Quantities.Should().Equal("pulses.3");
    }

    private static async Task<Pm172> StartAsync(string setup = "")
    {
        var pm = await Pm172.StartAsync(setup);
        pm.Meter.Set(Energies);
        return pm;
    }
}
