using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class EventTests : Plant
{
    [Fact]
    public async Task Events_keep_their_order_across_types_come_before_static_data_and_leave_only_on_the_confirm()
    {
        await Start();
        Feed(Counters[1], 3);
        Feed(Binaries[2], true);
        Feed(Analogs[0], 5, 6);
        Feed(Binaries[2], false);
        const string Objects =
            "1601 17 01 01 01 03000000  0201 17 01 02 81  2002 17 02 00 01 0500 00 01 0600  0201 17 01 02 01  0102 00 00 00 01";

        Master.Ask("C0 01").ShouldBe("C0 81 0E00");
        Master.Ask("C1 01 0102 00 00 00 3C02 06 3C03 06 3C04 06").ShouldBe($"E1 81 0000 {Objects}");
        Master.Ask("C2 01 0102 00 00 00 3C02 06 3C03 06 3C04 06").ShouldBe($"E2 81 0000 {Objects}");
        Master.Send("C2 00");
        Master.Ask($"C3 {ReadEvents}").ShouldBe("C3 81 0000");
    }

    [Fact]
    public async Task A_count_returns_the_oldest_and_the_class_bit_counts_the_rest()
    {
        await Start();
        Feed(Analogs[1], 1, 2, 3);
        Master.Ask("C0 01 3C03 07 02").ShouldBe("E0 81 0400 2002 17 02 01 01 0100 01 01 0200");
        Master.Send("C0 00");
        Master.Ask("C1 01 2001 08 0500").ShouldBe("E1 81 0000 2001 17 01 01 01 03000000");
    }

    [Fact]
    public async Task Class_polls_use_each_points_variation_and_a_wide_index_gets_qualifier_28()
    {
        AnalogInput far = null!;
        await Start(builder => far = builder.Points.AddAnalogInput(300, options: new() { EventVariation = 1 }));
        Feed(Analogs[0], 1);
        Feed(far, 2);
        Master.ReadAll("3C03 06").ShouldBe("2002 17 01 00 01 0100  2001 28 0100 2C01 01 02000000");
    }

    [Fact]
    public async Task More_than_255_events_under_qualifier_17_take_a_second_header()
    {
        await Start();
        Feed(Binaries[0], [.. Enumerable.Range(0, 256).Select(n => n % 2 == 0)]);
        var objects = Master.ReadAll("3C02 06");
        objects.ShouldStartWith("0201 17 FF 00 81 00 01");
        objects[(4 + (255 * 2))..].ShouldBe("0201 17 01 00 01");
    }

    [Fact]
    public async Task Relative_times_get_a_new_common_time_when_the_offset_or_synchronisation_demands_it()
    {
        await Start();
        foreach (var (time, isSynchronized) in new[] { (1000, true), (66535, true), (66536, true), (66535, true), (66540, false) })
        {
            Outstation.Update(Binaries[0], true, time: new Timestamp(time, isSynchronized), mode: UpdateMode.Force);
        }

        Master.ReadAll("0203 06").ShouldBe("""
            3301 07 01 E80300000000  0203 17 02  00 81 0000  00 81 FFFF
            3301 07 01 E80301000000  0203 17 01  00 81 0000   // one past the largest offset
            3301 07 01 E70301000000  0203 17 01  00 81 0000   // before the common time
            3302 07 01 EC0301000000  0203 17 01  00 81 0000   // unsynchronised
            """);
    }

    [Fact]
    public async Task Each_fragment_of_relative_times_has_its_own_common_time()
    {
        await StartWithMaster(master => master with { MaxResponseSize = 50 });
        Feed(Binaries[0], [.. Enumerable.Range(0, 9).Select(n => n % 2 == 0)]);
        Master.Ask("C0 01 0203 06").ShouldStartWith($"A0 81 0200 3301 07 01 {T0} 0203 17 08");
        Master.Ask("C0 00").ShouldBe($"61 81 0000 3301 07 01 {T0} 0203 17 01 00 81 0000");
    }

    [Fact]
    public async Task A_deadband_is_measured_from_the_last_event_and_must_be_exceeded()
    {
        AnalogOptions = AnalogOptions with { Deadband = 5 };
        await Start();
        Feed(Analogs[0], 3, 5, 6, 11, 1, 0);
        Outstation.Update(Analogs[0], 0, Quality.CommLost);
        Master.ReadAll("3C03 06").ShouldBe("2002 17 03  00 01 0600  00 01 0000  00 04 0000");
    }

    [Theory]
    [InlineData(EventRule.PercentDeadband, new double[] { 100, 110, 111, 100, 99 }, "03  00 01 6400  00 01 6F00  00 01 6300")]
    [InlineData(EventRule.OverThreshold, new double[] { 100, 101, 120, 98, 97, 100 }, "02  00 01 6500  00 01 6100")]
    [InlineData(EventRule.UnderThreshold, new double[] { 102, 103, 100, 99, 5 }, "02  00 01 6700  00 01 6300")]
    public async Task The_other_rules_report_their_own_changes(EventRule rule, double[] values, string events)
    {
        AnalogOptions = AnalogOptions with { Rule = rule, Deadband = 10, Threshold = 100, Hysteresis = 2 };
        await Start();
        Feed(Analogs[0], values);
        Master.ReadAll("3C03 06").ShouldBe($"2002 17 {events}");
    }

    [Fact]
    public async Task Not_a_number_makes_one_event_on_the_way_in_and_one_on_the_way_out()
    {
        AnalogOptions = AnalogOptions with { Deadband = 1000 };
        await Start();
        Feed(Analogs[0], double.NaN, double.NaN, 1);
        Master.ReadAll("3C03 06").ShouldBe("2002 17 02  00 21 0000  00 01 0100");
    }

    [Fact]
    public async Task A_counter_that_rolls_over_has_moved_only_a_little()
    {
        CounterOptions = CounterOptions with { Deadband = 10 };
        await Start();
        Outstation.Update(Counters[0], uint.MaxValue, mode: UpdateMode.Initial);
        Feed(Counters[0], 9, 10);
        Master.ReadAll("3C04 06").ShouldBe("1601 17 01 00 01 0A000000");
    }

    [Fact]
    public async Task Forced_and_event_only_updates_carry_their_own_value_flags_and_time()
    {
        await Start();
        Outstation.Update(Analogs[0], 0, time: new Timestamp(1), mode: UpdateMode.Force);
        Outstation.Update(Analogs[0], 9, Quality.RemoteForced, new Timestamp(2), UpdateMode.EventOnly);
        Feed(Analogs[0], 0);
        Master.ReadAll("2004 06 1E02 00 00 00")
            .ShouldBe("2004 17 02  00 01 0000 010000000000  00 08 0900 020000000000  1E02 00 00 00 01 0000");
    }

    [Fact]
    public async Task A_value_only_update_leaves_its_event_to_the_next_that_detects()
    {
        await Start();
        Outstation.Update(Binaries[0], true, mode: UpdateMode.ValueOnly);
        Master.Request(ReadBinary0).ShouldBe("C0 81 0000 0102 00 00 00 81");
        Feed(Binaries[0], true);
        Master.ReadAll("3C02 06").ShouldBe("0201 17 01 00 81");
    }

    [Fact]
    public async Task Assign_class_moves_later_events_and_class_0_turns_them_off()
    {
        await Start();
        Feed(Analogs[2], 1);
        Master.Request("16 3C02 06 1E00 00 02 02 3C01 06 1E00 17 01 03").ShouldBe("C0 81 0400");
        Feed(Analogs[2], 2);
        Feed(Analogs[3], 3);
        Master.ReadAll("3C02 06").ShouldBe("2002 17 01 02 01 0200");
        Master.ReadAll("3C03 06 3C04 06").ShouldBe("2002 17 01 02 01 0100");
    }

    [Fact]
    public async Task An_older_device_assigns_a_class_and_a_variation_by_event_group()
    {
        await StartWith(options => options with { Requests = RequestTable.Extended(), WideEventQualifier = true });
        Master.Request("16 3C04 06 0202 06").ShouldBe("C0 81 0000");
        Feed(Binaries[1], true);
        Master.ReadAll("3C04 06").ShouldBe($"0202 28 0100 0100 81 {T0}");
    }

    [Fact]
    public async Task Deadbands_are_read_and_written_and_a_bad_write_changes_none()
    {
        await Start();
        Master.Request("02 2201 00 00 00 0A00  2202 17 01 01 00000100  2203 28 0100 0200 00002040").ShouldBe("C0 81 0000");
        Master.Request("02 2201 00 03 04 0100 0100").ShouldBe("C1 81 0004");
        Master.Request("02 2201 00 03 03 0100  2203 00 00 00 000080BF").ShouldBe("C2 81 0004"); // -1
        Master.ReadAll("2201 06").ShouldBe("2201 00 00 03 0A00 FFFF 0300 0000");
        Master.ReadAll("2202 00 01 01 2200 00 02 02").ShouldBe("2202 00 01 01 00000100  2203 00 02 02 00002040");
        Feed(Analogs[0], 10, 11);
        Master.ReadAll("3C03 06").ShouldBe("2002 17 01 00 01 0B00");
    }
}
