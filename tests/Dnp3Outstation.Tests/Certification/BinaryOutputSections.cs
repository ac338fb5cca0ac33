using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.1 and 8.2: binary output status and CROBs.</summary>
public sealed class BinaryOutputSections : OutputDevice
{
    protected override PointType Type => PointType.BinaryOutput;

    protected override string Group => "0C01";

    // Latch on, once, on for 100 ms and off for 200 ms.
    protected override string Fields => "03 01 64000000 C8000000";

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_1_2_output_status_can_be_read_and_with_no_outputs_that_is_an_error(SubsetLevel level)
    {
        await Start(level);
        Set(Type, 1, 1);
        Ask("01 0A00 06").ShouldBe("0000 0A02 00 00 03 01 81 01 01");
        await StartWithout(level, Type);
        Ask("01 0A00 06").ShouldBe("0002");
    }

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_1_select_and_operate_with_a_two_octet_index(SubsetLevel level) => ShouldSelectAndOperate(level, Wide(0));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_1_a_device_with_no_outputs_does_not_know_a_select(SubsetLevel level) => ShouldNotKnow(level, "03");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_2_select_and_operate_with_a_one_octet_index(SubsetLevel level) => ShouldSelectAndOperate(level, Control(1));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_3_a_select_of_an_absent_point_gets_status_4(SubsetLevel level) => ShouldRefuseAbsentPoint(level, "03");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_4_a_late_operate_gets_status_1(SubsetLevel level) => ShouldRefuseLateOperate(level);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_5_an_operate_of_another_point_gets_status_2(SubsetLevel level) => ShouldRefuseOperate(level, Control(1));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_6_an_operate_with_another_on_time_gets_status_2(SubsetLevel level) =>
        ShouldRefuseOperate(level, "0C01 17 01 00 03 01 65000000 C8000000 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_7_an_operate_with_another_off_time_gets_status_2(SubsetLevel level) =>
        ShouldRefuseOperate(level, "0C01 17 01 00 03 01 64000000 C9000000 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_8_an_operate_with_another_code_gets_status_2(SubsetLevel level) =>
        ShouldRefuseOperate(level, "0C01 17 01 00 04 01 64000000 C8000000 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_9_an_operate_with_another_qualifier_gets_status_2(SubsetLevel level) => ShouldRefuseOperate(level, Wide(0));

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_10_with_these_outputs_taken_out_a_select_is_an_error(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "03", "0002");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_11_a_select_may_be_repeated_with_the_same_sequence(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C5 03 00", "C6 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_12_a_select_may_be_repeated_with_the_next_sequence(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C6 03 00", "C7 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_13_an_operate_that_is_repeated_with_the_same_sequence_acts_once(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "CF 03 00", "C0 04 00", "C0 04 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_14_an_operate_that_is_repeated_with_the_next_sequence_gets_status_2(SubsetLevel level) =>
        ShouldFollow(level, operations: 1, "C5 03 00", "C6 04 00", "C7 04 02");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_1_2_15_an_operate_out_of_sequence_ends_the_selection(SubsetLevel level) =>
        ShouldFollow(level, operations: 0, "C5 03 00", "C7 04 02", "C6 04 02");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_2_2_1_direct_operate_acts(SubsetLevel level) => ShouldFollow(level, operations: 1, "C5 05 00");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_2_2_1_a_device_with_no_outputs_does_not_know_a_direct_operate(SubsetLevel level) => ShouldNotKnow(level, "05");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_2_2_2_direct_operate_of_an_absent_point_gets_status_4(SubsetLevel level) =>
        ShouldRefuseAbsentPoint(level, "05");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_2_2_3_with_these_outputs_taken_out_a_direct_operate_is_an_error(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "05", "0002");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_3_2_1_direct_operate_with_no_acknowledge_acts_in_silence(SubsetLevel level) =>
        ShouldBeSilent(level, index: 0, operations: 1);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_3_2_2_no_acknowledge_for_an_absent_point_is_silent_too(SubsetLevel level) =>
        ShouldBeSilent(level, index: 99, operations: 0);

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_3_2_3_no_acknowledge_with_these_outputs_taken_out_is_silent_too(SubsetLevel level) =>
        ShouldRefuseWithoutTheseOutputs(level, "06", "");

    [Theory, MemberData(nameof(Levels))]
    public Task Section_8_2_4_only_the_controls_past_the_limit_get_status_8(SubsetLevel level) => ShouldRefuseOnlyTheExcess(level);

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_2_5_2_1_a_two_state_output_takes_latches_and_trip_and_close(SubsetLevel level)
    {
        await Start(level);
        foreach (var (code, status) in ((string, string)[])[("03", "81"), ("04", "01"), ("41", "81"), ("81", "01")])
        {
            var control = $"0C01 17 01 00 {code} 01 64000000 C8000000 00";
            Ask($"05 {control}").ShouldBe($"0000 {control}");
            Ask("01 0A02 00 00 00").ShouldBe($"0000 0A02 00 00 00 {status}");
        }
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_2_5_2_2_a_single_function_output_takes_its_own_code_only(SubsetLevel level)
    {
        OutputOptions = new() { Controls = ControlCodes.Pulse };
        await Start(level);
        Ask("05 0C01 17 01 00 01 01 64000000 C8000000 00").ShouldBe("0000 0C01 17 01 00 01 01 64000000 C8000000 00");
        Ask($"05 {Control(0)}")[2..].ShouldBe(Control(0, "04"));
        Operated.Should().ContainSingle();
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_2_6_a_select_that_arrives_with_a_status_is_not_echoed_as_good(SubsetLevel level)
    {
        await Start(level);
        Ask($"03 {Control(0, "7E")}")[^1].Should().NotBe(0);
        Ask($"04 {Control(0, "7E")}")[^1].Should().NotBe(0);
        Operated.Should().BeEmpty();
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_4_local_mode_shows_in_the_indications_and_refuses_controls(SubsetLevel level)
    {
        await Start(level);
        Bench.Outstation.IsLocal = true;
        Ask($"03 {Control(0)}").ShouldBe($"2000 {Control(0, "07")}");
        Ask($"05 {Control(0)}").ShouldBe($"2000 {Control(0, "07")}");
        Operated.Should().BeEmpty();
        Bench.Outstation.IsLocal = false;
        Ask($"05 {Control(0)}").ShouldBe($"0000 {Control(0)}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_3_2_output_status_is_in_class_0(SubsetLevel level)
    {
        Types.RemoveAll(type => type != Type);
        await Start(level);
        Set(Type, 2, 1, Quality.CommLost);
        Ask($"01 {Class0}").ShouldBe("0000 0A02 00 00 03 01 01 84 01");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_3_3_a_change_of_output_status_makes_an_event(SubsetLevel level)
    {
        OutputOptions = OutputOptions with { Class = EventClass.Class1 };
        await Start(level);
        Set(Type, 2, 1);
        AskAndConfirm("01 3C02 06").ShouldBe($"0000 0B02 17 01 02 81 {T0}");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_10_3_4_a_good_and_a_refused_control_each_make_a_command_event(SubsetLevel level)
    {
        OutputOptions = new() { CommandClass = EventClass.Class1, CommandEventVariation = 1, RequireSelect = true };
        await Start(level);
        Ask($"03 {Control(1)}");
        Ask($"04 {Control(1)}");
        Ask($"05 {Control(2)}");
        AskAndConfirm("01 3C02 06").ShouldBe("0000 0D01 17 02 01 80 02 82");
    }
}
