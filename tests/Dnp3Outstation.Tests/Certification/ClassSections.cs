using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.5, 8.6.6, 8.9, 8.20 and 8.26: class polls, overflow, fragments and assign class.</summary>
public sealed class ClassSections : Device
{
    // For each class, its type and the objects of two events: point 1 and then point 0 going to 1.
    private static readonly (PointType Type, string Header, string First, string Second)[] Classes =
    [
        (PointType.BinaryInput, "0202 17", $"01 81 {T0}", $"00 81 {T0}"),
        (PointType.AnalogInput, "2001 17", "01 01 01000000", "00 01 01000000"),
        (PointType.Counter, "1601 17", "01 01 01000000", "00 01 01000000"),
    ];

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_5_1_class_0_has_only_objects_of_the_level(SubsetLevel level)
    {
        Types.Remove(PointType.AnalogOutput);
        await Start(level);
        Ask("07 1400 06 1E00 06");
        Ask($"01 {Class0}")[2..].ShouldBe($"""
            {Binaries}
            0A02 00 00 03 01 01 01 01
            1401 00 00 01 0100000000 0100000000
            1501 00 00 01 0100000000 0100000000 // the frozen analogs stay out
            1E01 00 00 01 0100000000 0100000000
            """);
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_5_2_class_1_is_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level) => ShouldReport(level, 1);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_5_3_class_2_is_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level) => ShouldReport(level, 2);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_5_4_class_3_is_read_whole_and_by_count_and_again_without_a_confirm(SubsetLevel level) => ShouldReport(level, 3);

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_5_5_events_of_several_classes_come_in_their_order_and_before_static_data(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.Counter, 1, 1);
        Set(PointType.BinaryInput, 1, 1);
        Set(PointType.AnalogInput, 1, 1);
        AskAndConfirm($"01 {Class0} {AllEvents}").ShouldStartWith(
            $"0000 1601 17 01 01 01 01000000 0202 17 01 01 81 {T0} 2001 17 01 01 01 01000000 0102 00 00 01 01 81");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_5_6_points_report_in_their_configured_class(SubsetLevel level)
    {
        InputOptions = new() { Class = EventClass.Class2 };
        await Start(level);
        Set(PointType.BinaryInput, 1, 1);
        Set(PointType.Counter, 1, 1);
        Ask("01 3C02 06 3C04 06").ShouldBe("0400");
        AskAndConfirm("01 3C03 06").ShouldBe($"0000 0202 17 01 01 81 {T0} 1601 17 01 01 01 01000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_6_6_2_1_binary_events_overflow_with_one_too_many(SubsetLevel level) =>
        ShouldOverflow(level, PointType.BinaryInput, "02");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_6_6_2_2_analog_events_overflow_with_one_too_many(SubsetLevel level) =>
        ShouldOverflow(level, PointType.AnalogInput, "20");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_6_6_2_3_counter_events_overflow_with_one_too_many(SubsetLevel level) =>
        ShouldOverflow(level, PointType.Counter, "16");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_6_6_2_4_double_bit_events_overflow_with_one_too_many(SubsetLevel level) =>
        ShouldOverflow(level, PointType.DoubleBitInput, "04");

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_9_1_fragments_carry_their_place_and_count_up_from_the_request(SubsetLevel level)
    {
        await StartWithThreeFragments(level);
        var fragment = Master.Ask($"CF 01 {AllEvents}");
        foreach (var control in (int[])[0xAF, 0x20, 0x61])
        {
            fragment[0].Should().Be((byte)control);
            fragment.Length.Should().BeLessThanOrEqualTo(2048);
            Master.Confirm(fragment);
            fragment = Master.Next();
        }

        fragment.ShouldBe("");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_9_2_a_late_or_wrong_confirm_brings_no_next_fragment(SubsetLevel level)
    {
        await StartWithThreeFragments(level);
        var first = Master.Ask($"C5 01 {AllEvents}");
        Master.Ask("C6 00").ShouldBe("");
        Master.Ask("D5 00").ShouldBe("");
        Bench.Advance(5000);
        Master.Ask("C5 00").ShouldBe("");
        Master.Ask($"C6 01 {AllEvents}")[1..].Should().Equal(first[1..]);
        Master.Ask("C6 00").ShouldStartWith("27 81");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_20_2_several_groups_can_be_read_in_one_request(SubsetLevel level)
    {
        await Start(level);
        Set(PointType.AnalogInput, 0, -2);
        AskAndConfirm("01 0200 06 1600 06 2000 06 0100 06 1E00 06")
            .ShouldBe($"0000 2001 17 01 00 01 FEFFFFFF {Binaries} 1E01 00 00 01 01FEFFFFFF 0100000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_26_2_assign_class_moves_later_events_and_the_class_bits(SubsetLevel level)
    {
        await Start(level);
        Ask("16 3C04 06 0100 00 00 00 3C01 06 1E00 06").ShouldBe("0000");
        Set(PointType.BinaryInput, 0, 1);
        Set(PointType.AnalogInput, 0, 1);
        Ask("01 3C02 06 3C03 06").ShouldBe("0800");
        AskAndConfirm("01 3C04 06").ShouldBe($"0000 0202 17 01 00 81 {T0}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_26_3_points_with_no_class_before_them_leave_all_classes(SubsetLevel level)
    {
        await Start(level);
        Ask("16 0100 06 3C02 06 1E00 06").ShouldBe("0000");
        Set(PointType.BinaryInput, 0, 1);
        Set(PointType.AnalogInput, 0, 1);
        AskAndConfirm("01 3C02 06").ShouldBe("0000 2001 17 01 00 01 01000000");
        Ask($"01 {AllEvents}").ShouldBe("0000");
    }

    private async Task ShouldReport(SubsetLevel level, int number)
    {
        var (type, header, first, second) = Classes[number - 1];
        var read = $"01 3C{number + 1:X2}";
        foreach (var count in (string[])["07 01", "08 0100"])
        {
            await Start(level);
            Ask($"{read} 06").ShouldBe("0000");
            Set(type, 1, 1);
            Set(type, 0, 1);
            Master.Request($"{read} 06")[2..].ShouldBe($"0000 {header} 02 {first} {second}");
            Bench.Advance(6000);
            Master.Next().ShouldBe("");
            AskAndConfirm($"{read} {count}").ShouldBe($"{1 << number:X2}00 {header} 01 {first}");
            AskAndConfirm($"{read} 06").ShouldBe($"0000 {header} 01 {second}");
            Ask($"{read} 06").ShouldBe("0000");
        }
    }

    private async Task ShouldOverflow(SubsetLevel level, PointType type, string group)
    {
        Types.Add(PointType.DoubleBitInput);
        MasterOptions = new() { Events = new() { Capacity = 4 } };
        await Start(level);
        for (var change = 1; change <= 5; change++)
        {
            Ask("01 0A00 06")[1].Should().Be(0x00);
            Set(type, 0, type switch
            {
                PointType.BinaryInput => change % 2,
                PointType.DoubleBitInput => 1 + (change % 2),
                _ => change,
            });
        }

        AskAndConfirm($"01 {group}00 07 01")[1].Should().Be(0x08);
        Ask("01 0A00 06")[1].Should().Be(0x00);
    }

    /// <summary>An analog event takes 6 octets with its index, so a fragment holds fewer than 342.</summary>
    private async Task StartWithThreeFragments(SubsetLevel level)
    {
        await Start(level);
        for (var value = 1; value <= 900; value++)
        {
            Set(PointType.AnalogInput, 0, value);
        }
    }
}
