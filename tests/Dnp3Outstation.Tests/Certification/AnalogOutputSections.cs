using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.3 and 8.4: analog output status and set-points.</summary>
public sealed class AnalogOutputSections : OutputDevice
{
    protected override PointType Type => PointType.AnalogOutput;

    protected override string Group => "2902";

    protected override string Fields => "0A00";

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_3_2_output_status_shows_the_value_in_a_variation_of_the_level(SubsetLevel level)
    {
        await Start(level);
        Ask($"05 {Control(0)}");
        Ask("01 2800 00 00 00").ShouldBe(level == SubsetLevel.Level2 ? "0000 2802 00 00 00 01 0A00" : "0000 2801 00 00 00 01 0A000000");
        await StartWithout(level, Type);
        Ask("01 2800 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_1_select_and_operate_with_a_two_octet_index(SubsetLevel level) => ShouldSelectAndOperate(level, Wide(0));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_1_a_device_with_no_outputs_does_not_know_a_select(SubsetLevel level) => ShouldNotKnow(level, "03");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_2_select_and_operate_with_a_one_octet_index(SubsetLevel level) => ShouldSelectAndOperate(level, Control(1));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_3_a_select_of_an_absent_point_gets_status_4(SubsetLevel level) => ShouldRefuseAbsentPoint(level, "03");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_4_a_late_operate_gets_status_1(SubsetLevel level) => ShouldRefuseLateOperate(level);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_5_an_operate_with_another_value_gets_status_2(SubsetLevel level) =>
        ShouldRefuseOperate(level, "2902 17 01 00 0B00 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_6_an_operate_with_another_qualifier_gets_status_2(SubsetLevel level) => ShouldRefuseOperate(level, Wide(0));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_7_with_these_outputs_taken_out_a_select_is_an_error(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "03", "0002");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_8_a_select_may_be_repeated_with_the_same_sequence(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C5 03 00", "C6 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_9_a_select_may_be_repeated_with_the_next_sequence(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C6 03 00", "C7 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_10_an_operate_that_is_repeated_with_the_same_sequence_acts_once(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "CF 03 00", "C0 04 00", "C0 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_11_an_operate_that_is_repeated_with_the_next_sequence_gets_status_2(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C6 04 00", "C7 04 02");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_12_an_operate_out_of_sequence_ends_the_selection(SubsetLevel level) =>
        ShouldFollow(level, operations: 0, "C5 03 00", "C7 04 02", "C6 04 02");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_2_2_1_direct_operate_acts(SubsetLevel level) => ShouldFollow(level, operations: 1, "C5 05 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_2_2_1_a_device_with_no_outputs_does_not_know_a_direct_operate(SubsetLevel level) => ShouldNotKnow(level, "05");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_2_2_2_direct_operate_of_an_absent_point_gets_status_4(SubsetLevel level) =>
        ShouldRefuseAbsentPoint(level, "05");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_2_2_3_with_these_outputs_taken_out_a_direct_operate_is_an_error(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "05", "0002");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_3_2_1_direct_operate_with_no_acknowledge_acts_in_silence(SubsetLevel level) =>
        ShouldBeSilent(level, index: 0, operations: 1);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_3_2_2_no_acknowledge_for_an_absent_point_is_silent_too(SubsetLevel level) =>
        ShouldBeSilent(level, index: 99, operations: 0);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_3_2_3_no_acknowledge_with_these_outputs_taken_out_is_silent_too(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "06", "");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_4_only_the_controls_past_the_limit_get_status_8(SubsetLevel level) => ShouldRefuseOnlyTheExcess(level);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_4_1_2_13_a_32_bit_set_point_can_be_selected_and_operated(SubsetLevel level) =>
        ShouldSelectAndOperate(level, "2901 28 0100 0200 A0860100 00");

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_4_2_output_status_is_in_class_0(SubsetLevel level)
    {
        Types.RemoveAll(type => type != Type);
        await Start(level);
        Ask($"01 {Class0}").ShouldBe(level == SubsetLevel.Level2
            ? "0000 2802 00 00 03 010000 010000 010000 010000"
            : "0000 2801 00 00 03 0100000000 0100000000 0100000000 0100000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_4_3_a_change_of_output_status_makes_an_event(SubsetLevel level)
    {
        OutputOptions = OutputOptions with { Class = EventClass.Class2 };
        await Start(level);
        Set(Type, 2, 7);
        AskAndConfirm("01 3C03 06").ShouldBe("0000 2A01 17 01 02 01 07000000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_4_4_a_good_and_a_refused_set_point_each_make_a_command_event(SubsetLevel level)
    {
        OutputOptions = new() { CommandClass = EventClass.Class1, RequireSelect = true };
        await Start(level);
        Ask($"03 {Control(1)}");
        Ask($"04 {Control(1)}");
        Ask($"05 {Control(2)}");
        AskAndConfirm("01 3C02 06").ShouldBe("0000 2B01 17 02 01 00 0A000000 02 02 0A000000");
    }
}
