using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Pm172eh;

// In a control field 1 to 3 is the object, 4 enables, 0x20 and 0x40 are classes 2 and 3, 0x80 logs, 0x100 is over and 0x300 under.
public sealed class SetpointTests
{
    [Fact]
    public async Task There_are_no_events_until_a_setpoint_is_enabled()
    {
        await using var pm = await Pm172.StartAsync();

        pm.Sweep("voltage.l1", 230, 240);
        pm.Sweep("input.1", 0, 1);

        pm.Events().Should().BeEmpty();
    }

    [Fact]
    public async Task An_event_is_scaled_has_qualifier_17_and_stays_until_it_is_confirmed_within_5_seconds()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "898=5");
        pm.Sweep("voltage.l1", 207);

        pm.Master.Ask("C7 01 3C02 06").ShouldBe("E7 81 9000 2002 17 01 00 01 0020");
        pm.Bench.Advance(5000);
        pm.Master.Send("C7 00");
        pm.Master.Ask("C8 01 2001 07 05").ShouldBe("E8 81 9000 2001 17 01 00 01 16080000");
        pm.Master.Send("C8 00");
        pm.Events().Should().BeEmpty();
    }

    [Theory]
    [InlineData("897=50 898=5", new[] { 235, 235.1, 239, 230, 234 }, new double[] { 2351, 2300 })]
    [InlineData("897=-50 898=5", new[] { 230, 230.1 }, new double[] { 2301 })]
    [InlineData("897=2500 898=0x105", new[] { 250, 250.1, 260, 245, 251, 244.9, 250 }, new double[] { 2501, 2449 })]
    [InlineData("897=2000 898=0x305", new[] { 200, 199.9, 190, 204, 199, 204.1, 200 }, new double[] { 1999, 2041 })]
    [InlineData("897=2400 898=0x305", new double[] { 231 }, new double[] { 2300 })]
    public async Task Delta_over_and_under_fire_as_the_manual_says(string write, double[] volts, double[] events)
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "41=0 " + write);

        pm.Sweep("voltage.l1", volts);

        pm.Events().Select(item => item.Value).Should().Equal(events);
    }

    [Fact]
    public async Task The_hysteresis_of_frequency_is_five_hundredths_of_a_hertz()
    {
        await using var pm = await WatchAsync("frequency", 50, "41=0 896=23 897=5020 898=0x105");

        pm.Sweep("frequency", 50.21, 50.15, 50.14);

        pm.Events().Select(item => (item.Index, item.Value)).Should().Equal((23, 5021), (23, 5014));
    }

    [Fact]
    public async Task Two_setpoints_watch_one_point_each_in_its_class()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "41=0 897=2500 898=0x125 899=0 900=2000 901=0x345");

        pm.Sweep("voltage.l1", 260, 230, 190);

        pm.Bench.Read("3C02 06").Should().BeEmpty();
        pm.Bench.Read("3C03 06").Select(item => item.Value).Should().Equal(2600, 2300);
        pm.Bench.Read("3C04 06").Select(item => item.Value).Should().Equal(1900);
    }

    [Fact]
    public async Task An_extended_point_is_named_in_16_bits_and_keeps_its_index_in_events()
    {
        await using var pm = await WatchAsync("current.l1", 1, "44=0");

        (await pm.Bench.RequestAsync("05 2902 01 8003 8203 038C00 000000 850000"))
            .ShouldBe("C1 81 9000 2902 01 8003 8203 038C00 000000 850000");
        pm.Sweep("current.l1", 2);

        pm.Master.ReadAll("3C02 06 2802 01 8003 8003").ShouldBe("2002 28 0100 038C 01 C800  2802 01 8003 8003 01 038C");
        pm.Bench.Log.Lines.Should().ContainSingle(line => line.Contains("event log"))
            .Which.Should().Contain("setpoint 1").And.EndWith("is 200");
    }

    [Fact]
    public async Task A_counter_setpoint_takes_a_negative_threshold()
    {
        await using var pm = await WatchAsync("energy.reactive.net", -1000, "45=0 47=1 37=0 896=2 897=-5 898=0x307");

        pm.Sweep("energy.reactive.net", -5000, -6000);

        pm.Master.ReadAll("1600 06").ShouldBe("1601 17 01 02 01 FAFFFFFF");
    }

    [Theory]
    [InlineData("45=0 46=1 896=16 898=6", "input.1", 33, 2, new[] { 1, 2 })]
    [InlineData("45=0 47=1 896=35328 898=7", "pulses.1", 37, 22, new[] { 1, 5, 2, 6 })]
    [InlineData("896=3 898=5", "current.l1", 41, 32, new[] { 1, 3, 2, 4 })]
    public async Task The_option_registers_choose_the_variation_of_events(
        string setpoint, string quantity, int register, int group, int[] variations)
    {
        for (var code = 0; code < variations.Length; code++)
        {
            await using var pm = await WatchAsync(quantity, 0, $"{register}={code} {setpoint}");

            pm.Sweep(quantity, 1);

            pm.Events().Select(item => (item.Group, item.Variation)).Should().Equal((group, variations[code]));
        }
    }

    [Theory]
    [InlineData("41=1 898=5", "voltage.l1", 10)]
    [InlineData("45=0 46=1 896=16 898=6", "input.1", 16)]
    public async Task A_class_holds_128_octets_as_in_the_manuals_examples(string write, string quantity, int capacity)
    {
        await using var pm = await WatchAsync(quantity, 0, write);

        pm.Sweep(quantity, [.. Enumerable.Range(1, capacity).Select(n => (double)(n % 2))]);
        pm.Indications().Should().NotHaveFlag(Indications.EventBufferOverflow);
        pm.Sweep(quantity, 1);

        pm.Indications().Should().HaveFlag(Indications.EventBufferOverflow);
        pm.Events().Should().HaveCount(capacity);
    }

    [Fact]
    public async Task Analogs_are_scanned_every_200_ms_and_read_at_once()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "41=0 898=5");

        pm.Meter.Set("voltage.l1", 231);
        pm.Meter.Set("voltage.l1", 232);
        pm.Meter.Set("voltage.l1", 233);
        pm.Bench.Advance(199);
        pm.Analogs(0).Should().Equal(2330);
        pm.Events().Select(item => item.Value).Should().Equal(2310);
        pm.Bench.Advance(1);

        pm.Events().Select(item => item.Value).Should().Equal(2330);
    }

    [Fact]
    public async Task Binaries_are_scanned_every_50_ms_and_stamped_with_the_time_of_the_change()
    {
        await using var pm = await WatchAsync("input.1", 0, "45=0 46=1 896=16 898=6");

        pm.Meter.Set("input.1", 1);
        pm.Bench.Advance(7);
        pm.Meter.Set("input.1", 0);
        pm.Bench.Advance(42);
        pm.Master.ReadAll("0200 06").ShouldBe("0202 17 01 10 81 C8E8665E6F01");
        pm.Bench.Advance(1);

        pm.Master.ReadAll("0200 06").ShouldBe("0202 17 01 10 01 CFE8665E6F01");
    }

    [Fact]
    public async Task The_loss_of_the_backend_makes_one_event_for_a_watched_point()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "41=0 897=2500 898=0x105 899=0 900=2000 901=0x305");

        await pm.LoseMeterAsync();

        pm.Events().Should().Equal(new WirePoint(32, 1, 0, 2300, Quality.CommLost, null));
    }

    [Fact]
    public async Task Writing_other_registers_neither_repeats_nor_forgets_an_alarm()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "41=0 897=2500 898=0x105");
        pm.Sweep("voltage.l1", 260);

        await pm.WriteAsync("2=100 901=5");
        pm.Sweep("voltage.l1", 260, 230);

        pm.Events().Select(item => item.Value).Should().Equal(2600, 2300);
    }

    [Fact]
    public async Task The_numbers_of_mapped_points_lay_out_the_groups()
    {
        await using var pm = await Pm172.StartAsync();

        await pm.WriteAsync("45=2 46=3 47=1");

        pm.Registers(896, 21).Should().Equal(0, 0, 1, 1, 0, 1, 0, 0, 2, 1, 0, 2, 2, 0, 2, 0, 0, 3, 0, 0, 0);
        pm.Indications().Should().NotHaveFlag(Indications.ConfigurationCorrupt);
    }

    [Fact]
    public async Task A_change_of_any_DNP_option_resets_the_setpoints_and_says_so_until_the_next_write()
    {
        await using var pm = await WatchAsync("voltage.l1", 230, "897=10 898=5");
        await pm.WriteAsync("48=10");
        pm.Registers(896, 3).Should().Equal(0, 10, 5);

        await pm.WriteAsync("48=11");
        pm.Sweep("voltage.l1", 240);

        pm.Registers(896, 3).Should().Equal(0, 0, 1);
        pm.Events().Should().BeEmpty();
        pm.Indications().Should().HaveFlag(Indications.ConfigurationCorrupt);
        pm.Values(10, 2, 74).Should().Equal(1);
        await pm.WriteAsync("898=5");
        pm.Values(10, 2, 74).Should().Equal(0);
    }

    private static async Task<Pm172> WatchAsync(string quantity, double value, string write)
    {
        var pm = await Pm172.StartAsync();
        pm.Meter.Set(quantity, value);
        await pm.WriteAsync(write);
        pm.Bench.Advance(200);
        return pm;
    }
}
