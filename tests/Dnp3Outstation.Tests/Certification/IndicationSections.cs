using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>Sections 8.6 to 8.8: indications, broadcasts, time and restart.</summary>
public sealed class IndicationSections : Device
{
    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_1_the_restart_bit_stays_until_it_is_written(SubsetLevel level)
    {
        await PowerUp(level);
        Ask("01 3C02 06").ShouldBe("9000");
        Ask("01 3C02 06").ShouldBe("9000");
        Ask(ClearRestart).ShouldBe("1000");
        Ask("01 3C02 06").ShouldBe("1000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_2_an_unknown_function_is_flagged_in_its_own_response_only(SubsetLevel level)
    {
        await Start(level);
        Ask($"70 {Class0}").ShouldBe("0001");
        Ask("01 3C02 06").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_3_an_unknown_object_is_flagged_in_its_own_response_only(SubsetLevel level)
    {
        await Start(level);
        Ask("01 6301 06").ShouldBe("0002");
        Ask("01 3C02 06").ShouldBe("0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_5_test_1_a_broadcast_is_obeyed_in_silence_and_shows_once(SubsetLevel level)
    {
        foreach (var address in (int[])[0xFFFF, 0xFFFD])
        {
            await PowerUp(level);
            Master.Send($"C9 {ClearRestart}", to: address);
            Master.Send("CA 06 0C01 17 01 00 03 01 64000000 C8000000 00", to: address);
            Master.NextFrame().ShouldBe("");
            Ask("01 3C02 06").ShouldBe("1100");
            Ask("01 3C02 06").ShouldBe("1000");
        }

        Operated.Should().HaveCount(2);
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_6_5_test_2_a_broadcast_to_FFFE_shows_until_it_is_confirmed(SubsetLevel level)
    {
        await PowerUp(level);
        Master.Send($"C9 {ClearRestart}", to: 0xFFFE);
        Master.Ask("C5 01 3C02 06").ShouldBe("E5 81 1100");
        AskAndConfirm("01 3C02 06").ShouldBe("1100");
        Ask("01 3C02 06").ShouldBe("1000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_7_1_1_2_a_delay_measurement_is_answered_with_a_fine_delay(SubsetLevel level)
    {
        await Start(level);
        Ask("17").ShouldBe("0000 3402 07 01 0000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_7_1_2_2_a_time_write_clears_NEED_TIME_and_stamps_later_events(SubsetLevel level)
    {
        await PowerUp(level);
        Ask("02 3201 07 01 000000000002").ShouldBe("8000");
        Bench.Advance(16);
        Set(PointType.BinaryInput, 0, 1);
        AskAndConfirm("01 3C02 06").ShouldBe("8000 0202 17 01 00 81 100000000002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_7_2_the_time_can_be_set_from_a_broadcast_record_current_time(SubsetLevel level)
    {
        await PowerUp(level);
        Master.Send("C9 18", to: 0xFFFF);
        Bench.Advance(32);
        Ask("02 3203 07 01 000000000002").ShouldBe("8100");
        Ask("01 3201 07 01").ShouldBe("8000 3201 07 01 200000000002");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_8_2_a_cold_restart_is_answered_with_a_delay_and_sets_the_restart_bit(SubsetLevel level)
    {
        await Start(level);
        Ask("0D").ShouldBe("0000 3402 07 01 F401");
        Bench.Advance(600);
        Ask("01 3C02 06").ShouldBe("9000");
    }

    [Theory, MemberData(nameof(Levels))]
    public async Task Section_8_8_2_a_cold_restart_that_is_switched_off_is_not_supported(SubsetLevel level)
    {
        var standard = RequestTable.Standard;
        Options = new() { Requests = new(standard.Rules, standard.FunctionsWithoutObjects.Except([Objects.FunctionCode.ColdRestart])) };
        await Start(level);
        Ask("0D").ShouldBe("0001");
        Ask("01 3C02 06").ShouldBe("0000");
    }
}
