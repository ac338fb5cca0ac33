using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

public sealed class MapperTests
{
    [Fact]
    public void The_page_shows_the_default_map() => DevicePage.Check("maxsys", new MaxsysProfile().Map);

    [Fact]
    public async Task With_no_settings_a_simulated_meter_fills_every_point()
    {
        await using var bench = await ProfileBench.StartAsync(new MaxsysProfile(), new SimulatedMeter());

        var points = bench.Read("3C01 06");

        points.CountBy(point => (point.Group, point.Variation)).Select(pair => (pair.Key, pair.Value))
            .Should().Equal(((1, 1), 27), ((10, 2), 12), ((20, 5), 4), ((30, 3), 11));
        points.Should().OnlyContain(point => point.Quality == Quality.Online);
    }

    // The example of section 7.1.4.
    [Theory]
    [InlineData("voltage.l1", "19000000")]
    [InlineData("voltage.l1*10", "FF000000")]
    public async Task A_value_of_25_point_5_reads_25_or_scaled_by_ten_255(string item, string value)
    {
        await using var card = await Card.StartAsync(0, item);
        card.Meter.Set(Card.Volts, 25.5);

        card.Master.Ask("C0 01 1E00 06").ShouldBe($"C0 81 8000 1E03 00 00 00 {value}");
    }

    [Theory]
    [InlineData("0.00000001", 299_999_999, 2)]
    [InlineData("1e-3", 42_000, 42)]
    [InlineData("0.1", 30, 3)]
    [InlineData("100", 4.35, 435)]
    [InlineData("100", -1.15, -115)]
    [InlineData("1000", 1.001, 1001)]
    [InlineData("10000000", 0.0000057, 57)]
    public async Task Scaling_is_exact_in_decimal_before_the_fraction_is_dropped(string scale, double value, int expected)
    {
        await using var card = await Card.StartAsync(0, $" Voltage.L1 * {scale} ");
        card.Meter.Set(Card.Volts, value);

        card.Values("1E00 06").Should().Equal(expected);
    }

    [Theory]
    [InlineData(70_000.9, "7011", "70110100")]
    [InlineData(40_000, "409C", "409C0000")]
    [InlineData(-1.9, "FFFF", "FFFFFFFF")]
    [InlineData(-65_537, "FFFF", "FFFFFEFF")]
    [InlineData(4_294_967_301, "0500", "05000000")]
    public async Task Values_wrap_around_and_are_never_over_range(double value, string narrow, string wide)
    {
        await using var card = await Card.StartAsync(0, "power.active.total,energy.active.net");
        card.Meter.Set(("power.active.total", value), ("energy.active.net", value));

        card.Master.ReadAll("1E02 06 1E03 06 1402 06 1405 06")
            .ShouldBe($"1E02 00 0000 01 {narrow}  1E03 00 0000 {wide}  1402 00 0000 01 {narrow}  1405 00 0000 {wide}");
    }

    [Fact]
    public async Task The_scale_of_a_pulse_register_is_ignored()
    {
        await using var card = await Card.StartAsync(0, "pulses.1*0.01");
        card.Meter.Set("pulses.1", 1234);

        card.Values("1400 06").Should().Equal(1234);
    }

    [Fact]
    public async Task Points_are_numbered_through_tables_32_31_and_30_each_type_on_its_own()
    {
        await using var card = await Card.StartAsync(Card.Tables(0, "pulses.1,current.l1,pulses.2") with
        {
            Table31 = new() { List = ["current.l2", "pulses.3"] },
            Table30 = new() { List = ["pulses.4", "current.l3", "current.l1*10"] },
        });
        card.Meter.Set(("current.l1", 1), ("current.l2", 2), ("current.l3", 3));
        card.Meter.Set(("pulses.1", 11), ("pulses.2", 12), ("pulses.3", 13), ("pulses.4", 14));

        card.Master.ReadAll("1E04 06 1406 01 0000 0300").ShouldBe("1E04 00 00 03 0100 0200 0300 0A00  1406 00 00 03 0B00 0C00 0D00 0E00");
    }

    [Fact]
    public void The_three_lists_hold_96_items()
    {
        string[] full = [.. Enumerable.Repeat("frequency", 32)];
        var tables = Card.Tables(0, string.Join(',', full)) with { Table31 = new() { List = full }, Table30 = new() { List = full } };

        new MaxsysProfile(tables).Map.Points.Should().HaveCount(96);
    }

    // The table of section 2.1.3.
    [Theory]
    [InlineData(0x0800, 0)]
    [InlineData(0x0A00, 4)]
    [InlineData(0x0C00, 11)]
    [InlineData(0x0E00, 15)]
    public async Task The_first_relay_status_follows_whichever_groups_are_included(int flag, int first)
    {
        await using var card = await Card.StartAsync(flag);
        card.Meter.Set("relay.1", 1);

        var inputs = card.Bench.Read("0100 06");

        inputs.Select(point => point.Index).Should().Equal(Enumerable.Range(0, first + 12));
        inputs.Where(point => point.Value == 1).Select(point => point.Index).Should().Equal(first);
    }

    [Theory]
    [InlineData(0x0200, "status.ram-failure", 0, 4)]
    [InlineData(0x0200, "status.program-malfunction", 1, 4)]
    [InlineData(0x0200, "status.rom-failure", 2, 4)]
    [InlineData(0x0200, "status.recording", 3, 4)]
    [InlineData(0x0400, "input.1", 0, 11)]
    [InlineData(0x0600, "input.1", 4, 15)]
    [InlineData(0x0600, "input.11", 14, 15)]
    public async Task Error_bits_and_status_inputs_have_their_places(int flag, string quantity, int index, int count)
    {
        await using var card = await Card.StartAsync(flag);
        card.Meter.Set(quantity, 1);

        card.Values("0100 06").Should().Equal(Enumerable.Range(0, count).Select(n => n == index ? 1.0 : 0));
    }

    [Theory]
    [InlineData(0x0400, "58")]
    [InlineData(0x0401, "59")]
    [InlineData(0x0408, "5A")]
    [InlineData(0x0410, "5C")]
    [InlineData(0xFFE6, "58")]
    public async Task Table_3_stands_in_for_a_meter_without_status_words(uint unitStatus, string packed)
    {
        await using var card = await Card.StartAsync(Card.Tables(0x0600) with
        {
            Table0 = new() { MaxSenseInputs = 3 },
            Table3 = new() { UnitStatus = unitStatus, SenseInputStatus = 0b101 },
        });

        card.Master.ReadAll("0100 06").ShouldBe($"0101 00 00 06 {packed}");
    }

    [Fact]
    public void Table_0_sets_the_number_of_inputs_and_relays()
    {
        var map = new MaxsysProfile(Card.Tables(0x0E02) with { Table0 = new() { MaxSenseInputs = 2, MaxOutputs = 3 } }).Map;

        map.Points.Count(point => point.Type == PointType.BinaryInput).Should().Be(4 + 2 + 3);
        map.Points.Count(point => point.Type == PointType.BinaryOutput).Should().Be(3);
    }

    [Fact]
    public async Task With_no_flags_class_0_holds_only_the_display_list()
    {
        await using var card = await Card.StartAsync(0);
        card.Meter.Set((Card.Volts, 230), (Card.Energy, 7));

        card.Master.Ask($"C0 01 {Card.AllEvents} 3C01 06").ShouldBe("C0 81 8000 1405 00 0000 07000000 1E03 00 0000 E6000000");
    }
}
