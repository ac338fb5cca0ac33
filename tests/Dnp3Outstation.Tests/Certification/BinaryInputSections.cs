using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.13 to 8.15, 8.21 and 8.22: binary and double-bit inputs, and their events.</summary>
public sealed class BinaryInputSections : Device
{
    private static readonly Kind Binary = new(PointType.BinaryInput, "02", On: 1, Off: 0, OffFlags: "01");
    private static readonly Kind Double = new(PointType.DoubleBitInput, "04", On: 2, Off: 1, OffFlags: "41");

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_13_2_test_2_with_no_binary_inputs_reading_them_is_an_error(SubsetLevel level)
    {
        await StartWithout(level, PointType.BinaryInput);
        Ask(ReadBinaries).ShouldBe("0002");
        Ask("01 0102 07 01").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_13_2_test_3_binary_inputs_can_be_read(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.BinaryInput, 1, 1);
        Ask(ReadBinaries).ShouldBe("0200 0102 00 00 01 01 81");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_13_2_test_4_binary_inputs_that_are_taken_out_leave_class_0_without_an_error(SubsetLevel level)
    {
        Types.Clear();
        await Start(level);
        Ask(ReadBinaries).ShouldBe("0002");
        Ask($"01 {AllEvents} {Class0}").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_14_1_1_an_event_from_an_unset_clock_has_relative_time_instead_of_absolute(SubsetLevel level)
    {
        await PowerUp(level);
        Set(PointType.BinaryInput, 0, 1);
        Master.Request("01 0201 06")[2..].ShouldBe("9000 0201 17 01 00 81");
        AskAndConfirm("01 0202 06").ShouldBe($"9000 3302 07 01 {T0} 0203 17 01 00 81 0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_2_to_5_events_are_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level) =>
        ShouldRead(level, Binary, asked: 0);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_6_to_8_events_are_read_without_time(SubsetLevel level) => ShouldRead(level, Binary, asked: 1);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_9_to_11_events_are_read_with_absolute_time(SubsetLevel level) => ShouldRead(level, Binary, asked: 2);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_12_to_14_events_are_read_with_relative_time(SubsetLevel level) => ShouldRead(level, Binary, asked: 3);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_15_a_new_common_time_comes_after_65535_ms(SubsetLevel level) => ShouldRenewCommonTime(level, Binary);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_14_2_test_16_events_say_whether_the_clock_was_set(SubsetLevel level) => ShouldFollowTheClock(level, Binary);

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_15_2_the_common_time_is_unsynchronized_until_the_clock_is_set(SubsetLevel level)
    {
        await PowerUp(level);
        Set(PointType.BinaryInput, 0, 1);
        Ask(WriteTime);
        Set(PointType.BinaryInput, 1, 1);
        AskAndConfirm("01 0203 06").ShouldBe($"8000 3302 07 01 {T0} 0203 17 01 00 81 0000 3301 07 01 {T0} 0203 17 01 01 81 0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_15_3_each_fragment_has_a_common_time_of_its_own(SubsetLevel level)
    {
        MasterOptions = new() { MaxResponseSize = 50 };
        await Start(level);
        for (var change = 1; change <= 9; change++)
        {
            Set(PointType.BinaryInput, 0, change % 2);
        }

        // 50 octets hold the header (4), the common time (10), an object header (4) and eight events of 4.
        var first = Master.Request("01 0203 06");
        first[4..].ShouldStartWith($"3301 07 01 {T0} 0203 17 08");
        Master.Confirm(first);
        Master.Next()[4..].ShouldBe($"3301 07 01 {T0} 0203 17 01 00 81 0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_21_double_bit_inputs_can_be_read_and_with_none_that_is_an_error(SubsetLevel level)
    {
        await Start(level);
        Ask("01 0300 06").ShouldBe("0002");
        await Start(level, Double);
        Set(PointType.DoubleBitInput, 1, 2);
        Ask("01 0300 06").ShouldBe("0200 0302 00 00 01 41 81");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_2_to_5_events_are_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level) =>
        ShouldRead(level, Double, asked: 0);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_6_to_8_events_are_read_without_time(SubsetLevel level) => ShouldRead(level, Double, asked: 1);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_9_to_11_events_are_read_with_absolute_time(SubsetLevel level) => ShouldRead(level, Double, asked: 2);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_12_to_14_events_are_read_with_relative_time(SubsetLevel level) => ShouldRead(level, Double, asked: 3);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_15_a_new_common_time_comes_after_65535_ms(SubsetLevel level) => ShouldRenewCommonTime(level, Double);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_22_2_test_16_events_say_whether_the_clock_was_set(SubsetLevel level) => ShouldFollowTheClock(level, Double);

    private Task Start(SubsetLevel level, Kind kind)
    {
        Types.Clear();
        Types.Add(kind.Type);
        return Start(level);
    }

    private async Task ShouldRead(SubsetLevel level, Kind kind, int asked)
    {
        var (commonTime, header, time) = asked switch
        {
            1 => ("", $"{kind.Group}01 17", ""),
            3 => ($"3301 07 01 {T0}", $"{kind.Group}03 17", "0000"),
            _ => ("", $"{kind.Group}02 17", T0),
        };
        var read = $"01 {kind.Group}{asked:X2}";
        foreach (var count in (string[])["07 01", "08 0100"])
        {
            await Start(level, kind);
            Ask($"{read} 06").ShouldBe("0000");
            Set(kind.Type, 1, kind.On);
            Master.Request($"{read} 06")[2..].ShouldBe($"0000 {commonTime} {header} 01 01 81 {time}");
            Set(kind.Type, 0, kind.On);
            Set(kind.Type, 1, kind.Off);
            AskAndConfirm($"{read} {count}").ShouldBe($"0200 {commonTime} {header} 01 01 81 {time}");
            AskAndConfirm($"{read} 06").ShouldBe($"0000 {commonTime} {header} 02 00 81 {time} 01 {kind.OffFlags} {time}");
            Ask($"{read} 06").ShouldBe("0000");
        }
    }

    private async Task ShouldRenewCommonTime(SubsetLevel level, Kind kind)
    {
        await Start(level, kind);
        Set(kind.Type, 0, kind.On);
        Bench.Advance(65535);
        Set(kind.Type, 1, kind.On);
        Bench.Advance(1);
        Set(kind.Type, 0, kind.Off);
        AskAndConfirm($"01 {kind.Group}03 06").ShouldBe($"""
            0000 3301 07 01 {T0} {kind.Group}03 17 02 00 81 0000 01 81 FFFF
            3301 07 01 00E8675E6F01 {kind.Group}03 17 01 00 {kind.OffFlags} 0000
            """);
    }

    /// <summary>The clock's three states: never set, set, and set too long ago.</summary>
    private async Task ShouldFollowTheClock(SubsetLevel level, Kind kind)
    {
        Types.Add(PointType.DoubleBitInput);
        Options = new() { TimeSyncPeriod = TimeSpan.FromMilliseconds(65536) };
        await PowerUp(level);
        Set(kind.Type, 0, kind.On);
        Ask(WriteTime);
        Set(kind.Type, 1, kind.On);
        Bench.Advance(65536);
        Set(kind.Type, 0, kind.Off);
        AskAndConfirm("01 3C02 06").ShouldBe($"""
            9000 3302 07 01 {T0} {kind.Group}03 17 01 00 81 0000
            {kind.Group}02 17 01 01 81 {T0}
            3302 07 01 00E8675E6F01 {kind.Group}03 17 01 00 {kind.OffFlags} 0000
            """);
    }

    private sealed record Kind(PointType Type, string Group, int On, int Off, string OffFlags);
}
