using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.16 to 8.19 and 8.23 to 8.25: counters, analogs, ranges and variations.</summary>
public sealed class NumberSections : Device
{
    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_16_1_2_2_with_no_counters_reading_them_is_an_error(SubsetLevel level)
    {
        await StartWithout(level, PointType.Counter);
        Ask("01 1400 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_16_1_2_3_counters_can_be_read(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.Counter, 1, 70_000);
        Ask("01 1400 06").ShouldBe("0800 1401 00 00 01 0100000000 0170110100");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_16_1_2_4_counters_that_are_taken_out_leave_no_frozen_counters(SubsetLevel level)
    {
        await StartWithout(level, PointType.Counter);
        Ask("01 1500 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_16_2_2_2_with_no_counter_that_can_be_frozen_reading_frozen_ones_is_an_error(SubsetLevel level)
    {
        InputOptions = new() { CanFreeze = false };
        await Start(level);
        Ask("01 1500 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_16_2_2_3_freeze(SubsetLevel level) => ShouldFreeze(level, "07", answer: "C9 81 ??00", second: "09");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_16_2_2_4_freeze_and_clear(SubsetLevel level) => ShouldFreeze(level, "09", answer: "C9 81 ??00", second: "00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_16_2_2_5_freeze_with_no_acknowledge(SubsetLevel level) => ShouldFreeze(level, "08", answer: "", second: "09");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_16_2_2_6_freeze_and_clear_with_no_acknowledge(SubsetLevel level) =>
        ShouldFreeze(level, "0A", answer: "", second: "00");

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_17_2_counter_events_are_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.Counter, 0, 5);
        Master.Request("01 1600 06")[2..].ShouldBe("0000 1601 17 01 00 01 05000000");
        Set(PointType.Counter, 0, 6);
        Set(PointType.Counter, 1, 7);
        AskAndConfirm("01 1600 07 01").ShouldBe("0800 1601 17 01 00 01 05000000");
        AskAndConfirm("01 1600 08 0200").ShouldBe("0000 1601 17 02 00 01 06000000 01 01 07000000");
        Ask("01 1600 06").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_18_2_test_2_with_no_analogs_reading_them_is_an_error(SubsetLevel level)
    {
        await StartWithout(level, PointType.AnalogInput);
        Ask("01 1E00 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_18_2_test_3_analogs_are_read_as_integers(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.AnalogInput, 0, 230.6);
        Set(PointType.AnalogInput, 1, 3e9);
        Ask("01 1E00 06").ShouldBe("0400 1E01 00 00 01 01E7000000 21FFFFFF7F");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_19_2_test_2_an_analog_event_needs_more_than_the_deadband(SubsetLevel level)
    {
        InputOptions = new() { Deadband = 5 };
        await Start(level);
        Set(PointType.AnalogInput, 0, 5);
        Ask("01 2000 06").ShouldBe("0000");
        Set(PointType.AnalogInput, 0, 6);
        AskAndConfirm("01 2000 06").ShouldBe("0000 2001 17 01 00 01 06000000");
        Ask("01 2000 06").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_19_2_test_3_analog_events_come_again_without_a_confirm(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.AnalogInput, 0, 6);
        Master.Request("01 2000 06");
        Bench.Advance(6000);
        Set(PointType.AnalogInput, 0, 7);
        AskAndConfirm("01 2000 06").ShouldBe("0000 2001 17 02 00 01 06000000 00 01 07000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_19_2_4_a_value_that_returns_makes_an_event_too(SubsetLevel level)
    {
        InputOptions = new() { Deadband = 5 };
        await Start(level);
        Set(PointType.AnalogInput, 0, 10);
        Set(PointType.AnalogInput, 0, 0);
        AskAndConfirm("01 2000 06").ShouldBe("0000 2001 17 02 00 01 0A000000 00 01 00000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_23_2_a_range_is_read_and_one_past_the_end_or_with_no_points_is_an_error(SubsetLevel level)
    {
        (string Object, string Last, string Value)[] types =
        [
            ("0102", "01", "01"), ("0302", "01", "41"), ("0A02", "03", "01"),
            ("1402", "01", "010000"), ("1E02", "01", "010000"), ("2802", "03", "010000"),
        ];
        Types.Add(PointType.DoubleBitInput);
        await Start(level);
        foreach (var (name, last, value) in types)
        {
            Ask($"01 {name} 00 00 01").ShouldBe($"0000 {name} 00 00 01 {value} {value}");
            Ask($"01 {name} 01 {last}00 0900").ShouldBe($"0004 {name} 00 {last} {last} {value}");
        }

        Types.Clear();
        await Start(level);
        Array.ForEach(types, type => Ask($"01 {type.Object} 00 00 01").ShouldBe("0004"));
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_24_2_each_static_variation_is_served_and_gains_flags_when_a_point_is_not_normal(SubsetLevel level)
    {
        (string Asked, string Normal, string Lost)[] variations =
        [
            ("0101", "01", "0102 00 00 00 84"), ("0102", "81", "0102 00 00 00 84"),
            ("0A01", "01", "0A02 00 00 00 84"), ("0A02", "81", "0A02 00 00 00 84"),
            ("1401", "0101000000", "1401 00 00 00 0401000000"), ("1402", "010100", "1402 00 00 00 040100"),
            ("1405", "01000000", "1401 00 00 00 0401000000"), ("1406", "0100", "1402 00 00 00 040100"),
            ("1501", "0101000000", "1501 00 00 00 0401000000"), ("1502", "010100", "1502 00 00 00 040100"),
            ("1509", "01000000", "1501 00 00 00 0401000000"), ("150A", "0100", "1502 00 00 00 040100"),
            ("1E01", "0101000000", "1E01 00 00 00 0401000000"), ("1E02", "010100", "1E02 00 00 00 040100"),
            ("1E03", "01000000", "1E01 00 00 00 0401000000"), ("1E04", "0100", "1E02 00 00 00 040100"),
            ("2801", "0101000000", "2801 00 00 00 0401000000"), ("2802", "010100", "2802 00 00 00 040100"),
        ];
        await Start(level);
        foreach (var quality in (Quality[])[Quality.Online, Quality.CommLost])
        {
            Types.ForEach(type => Set(type, 0, 1, quality));
            Ask("07 1400 06");
            foreach (var (asked, normal, lost) in variations)
            {
                Ask($"01 {asked} 00 00 00")[2..].ShouldBe(quality == Quality.Online ? $"{asked} 00 00 00 {normal}" : lost);
            }
        }
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_25_2_each_event_variation_is_served(SubsetLevel level)
    {
        InputOptions = new() { FrozenClass = EventClass.Class3 };
        await Start(level);
        Types.ForEach(type => Set(type, 0, 1));
        Ask("07 1400 00 00 00");
        (string Asked, string Value)[] variations =
        [
            ("0201", "81"), ("0202", $"81 {T0}"), ("1601", "0101000000"), ("1602", "010100"), ("1605", $"0101000000 {T0}"),
            ("1701", "0101000000"), ("1702", "010100"), ("2001", "0101000000"), ("2002", "010100"), ("2003", $"0101000000 {T0}"),
        ];
        Array.ForEach(variations, each => Master.Request($"01 {each.Asked} 06")[4..].ShouldBe($"{each.Asked} 17 01 00 {each.Value}"));
    }

    /// <summary>Freezes twice with no count between. Level 3 has an event for each freeze, also when the count has not moved.</summary>
    private async Task ShouldFreeze(SubsetLevel level, string function, string answer, string second)
    {
        InputCount = 1;
        await Start(level);
        Set(PointType.Counter, 0, 9);
        foreach (var frozen in (string[])["09", second])
        {
            Master.Ask($"C9 {function} 1400 06").ShouldBe(answer);
            Ask("01 1500 06")[2..].ShouldBe($"1501 00 00 00 01 {frozen}000000");
        }

        Set(PointType.Counter, 0, 20);
        Ask("01 1500 06")[2..].ShouldBe($"1501 00 00 00 01 {second}000000");
        Master.Request("01 1700 06")[4..].ShouldBe(level == SubsetLevel.Level3 ? $"1701 17 02 00 01 09000000 00 01 {second}000000" : "");
    }
}
