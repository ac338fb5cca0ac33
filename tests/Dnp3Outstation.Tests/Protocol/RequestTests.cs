using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class RequestTests : Plant
{
    [Theory]
    [InlineData("70", "01")] // no such function
    [InlineData("19 4603 5B 01", "01")] // open file
    [InlineData("01 C801 06", "02")] // no such group
    [InlineData("01 1E09 06", "02")] // no such variation
    [InlineData("02 1E02 00 00 00 01 0000", "02")] // inputs cannot be written
    [InlineData("01 1E02 5B 01", "04")] // unknown qualifier
    [InlineData("01 1E02 03 00 00", "04")] // a qualifier that is off by default
    [InlineData("01 1E02 00 03 01", "04")] // a range that runs backwards
    [InlineData("01 1E02 00 03", "04")] // cut off
    [InlineData("01 1E02", "04")]
    [InlineData("01 3C02 07 00", "04")] // a count of none
    [InlineData("01 3C01 07 01", "04")]
    [InlineData("0D 3C01 06", "04")] // a restart has no objects
    [InlineData("05", "04")] // nothing to operate
    public async Task A_bad_request_has_its_indication_in_that_response_only(string request, string secondOctet)
    {
        await Start();
        Master.Request(request).ShouldBe($"C0 81 00 {secondOctet}");
        Master.Request("01").ShouldBe("C1 81 0000");
    }

    [Fact]
    public async Task A_request_with_a_fault_at_its_end_executes_nothing()
    {
        await Start();
        Master.Request($"05 {Crob(0)} 0C01 17 01 01 03").ShouldBe("C0 81 0004");
        Master.Request($"05 {Crob(0)} C801 06").ShouldBe("C1 81 0002");
        Operated.Should().BeEmpty();
    }

    [Theory]
    [InlineData("80 01 3C01 06")] // no FIN
    [InlineData("40 01 3C01 06")] // no FIR
    [InlineData("D0 01 3C01 06")] // UNS
    [InlineData("C0 81 0000")] // a response
    [InlineData("C0")]
    public async Task What_is_not_a_whole_request_gets_no_answer(string fragment)
    {
        await Start();
        Master.Ask(fragment).ShouldBe("");
    }

    [Fact]
    public async Task A_repeat_gets_the_same_reply_without_acting_but_a_repeated_read_gets_current_data()
    {
        await Start();
        Master.Ask($"C4 05 {Crob(0)}").ShouldBe($"C4 81 0000 {Crob(0)}");
        Master.Ask($"C4 05 {Crob(0)}").ShouldBe($"C4 81 0000 {Crob(0)}");
        Operated.Should().HaveCount(1);

        Master.Ask("C5 01 1E02 00 00 00").ShouldBe("C5 81 0000 1E02 00 00 00 01 0000");
        Feed(Analogs[0], 7);
        Master.Ask("C5 01 1E02 00 00 00").ShouldBe("C5 81 0400 1E02 00 00 00 01 0700");
    }

    [Fact]
    public async Task A_range_that_partly_exists_returns_what_exists_with_a_parameter_error()
    {
        await Start(builder => builder.Points.AddAnalogInput(46864, options: AnalogOptions));
        Master.Request("01 1E04 01 0200 FFFF").ShouldBe("C0 81 0004  1E04 00 02 03 0000 0000  1E04 01 10B7 10B7 0000");
        Master.Request("01 1E04 17 02 09 01").ShouldBe("C1 81 0004  1E04 17 01 01 0000");
        Master.Request("01 1E04 00 50 60").ShouldBe("C2 81 0004");
    }

    [Theory]
    [InlineData("06 0C01 17 01 63 03 01 00000000 00000000 00")]
    [InlineData("08 C800 06")]
    [InlineData("0A 1400 00 50 60")]
    [InlineData("0C 1400")]
    public async Task Functions_without_acknowledge_stay_silent_even_on_errors(string request)
    {
        await Start();
        Master.Request(request).ShouldBe("");
    }

    [Fact]
    public async Task The_restart_bit_clears_only_by_writing_zero_to_index_7()
    {
        await StartWith(options => options with { ReportRestart = true });
        Master.Request("02 5001 00 07 07 01").ShouldBe("C0 81 8004");
        Master.Request("02 5001 00 04 04 00").ShouldBe("C1 81 8004");
        Master.Request("02 5001 00 06 07 00").ShouldBe("C2 81 8004");
        Master.Request("01 5001 00 00 0F").ShouldBe("C3 81 8000 5001 00 00 0F 8000");
        Master.Request("01 5001 00 07 10").ShouldBe("C4 81 8004 5001 00 07 0F 0100");
        Master.Request("02 5001 00 07 07 00").ShouldBe("C5 81 0000");
    }

    [Theory]
    [InlineData(0xFFFD)]
    [InlineData(0xFFFF)]
    public async Task A_broadcast_is_reported_once(int address)
    {
        await Start();
        Master.Send($"C0 06 {Crob(0)}", address);
        Operated.Should().HaveCount(1);
        Master.Request("01").ShouldBe("C0 81 0100");
        Master.Request("01").ShouldBe("C1 81 0000");
    }

    [Fact]
    public async Task A_broadcast_to_FFFE_is_reported_until_it_is_confirmed()
    {
        await Start();
        Master.Send("C0 08 1400 06", 0xFFFE);
        Master.Request("01").ShouldBe("E0 81 0100");
        Master.Request("17").ShouldStartWith("E1 81 0100");
        Master.Send("C0 00");
        Master.Request("01").ShouldBe("E2 81 0100");
        Master.Send("C2 00");
        Master.Request("01").ShouldBe("C3 81 0000");
    }

    [Fact]
    public async Task A_control_that_needs_an_answer_cannot_be_broadcast()
    {
        await Start();
        Master.Send($"C0 03 {Crob(0)}", 0xFFFF);
        Master.Send($"C1 04 {Crob(0)}", 0xFFFF);
        Master.Send($"C2 05 {Crob(0)}", 0xFFFF);
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task A_restart_is_answered_with_a_delay_then_shown_and_passed_on_once()
    {
        List<RestartKind> restarts = [];
        await Start(builder => builder.Configure(options => options with { ReportRestart = true }).OnRestart((kind, _) =>
        {
            restarts.Add(kind);
            return default;
        }));
        Master.Ask("C0 02 5001 00 07 07 00");
        Feed(Binaries[0], true);
        Master.Ask("C1 0D").ShouldBe("C1 81 0200 3402 07 01 F401");
        Master.Ask("C1 0D").ShouldBe("C1 81 0200 3402 07 01 F401");
        Master.Ask("C2 0E").ShouldBe("C2 81 8200 3402 07 01 F401");
        restarts.Should().Equal(RestartKind.Cold, RestartKind.Warm);
    }

    [Fact]
    public async Task The_application_owns_four_indications_and_a_bit_stays_while_any_owner_has_it()
    {
        await Start();
        Outstation.SetIndication(
            Indications.NeedTime | Indications.LocalControl | Indications.DeviceTrouble | Indications.ConfigurationCorrupt, on: true);
        Outstation.SetIndication(Indications.DeviceTrouble, on: true, owner: this);
        Master.Request("01").ShouldBe("C0 81 7020");
        Outstation.SetIndication(Indications.DeviceTrouble | Indications.LocalControl | Indications.ConfigurationCorrupt, on: false);
        Master.Request($"02 3201 07 01 {T0}").ShouldBe("C1 81 4000");
        FluentActions.Invoking(() => Outstation.SetIndication(Indications.DeviceRestart, on: true)).Should().Throw<ArgumentException>();
    }

    [Fact]
    public async Task A_device_table_refuses_what_it_does_not_list()
    {
        var table = new RequestTable([new(30, 2, [FunctionCode.Read], [Qualifier.Range8])], [FunctionCode.ColdRestart]);
        await StartWith(options => options with { Requests = table, RestartDelay = null });
        Master.Request("01 1E02 00 00 00").ShouldBe("C0 81 0000 1E02 00 00 00 01 0000");
        Master.Request("01 1E02 06").ShouldBe("C1 81 0004");
        Master.Request("01 1E01 00 00 00").ShouldBe("C2 81 0002");
        Master.Request("0E").ShouldBe("C3 81 0001");
        Master.Request("0D").ShouldBe("C4 81 0000");
    }

    [Fact]
    public void A_table_has_room_for_any_function_and_qualifier_but_a_user_gets_only_what_is_implemented()
    {
        const FunctionCode High = (FunctionCode)96;
        RequestRule[] rules = [new(70, 3, [High], [(Qualifier)0x5B, (Qualifier)0xC0])];
        var table = new RequestTable(rules, [(FunctionCode)33], limit: null);

        Enumerable.Range(0, 256).Where(code => table.Accepts((FunctionCode)code)).Should().Equal(33, 96);
        Enumerable.Range(0, 256).Where(code => table.Check(High, 70, 3, (Qualifier)code) == Indications.None).Should().Equal(0x5B, 0xC0);
        Assert.Throws<ArgumentException>(() => new RequestTable(rules, []));
        Assert.Throws<ArgumentException>(() => new RequestTable([], [High]));
    }

    [Theory]
    [InlineData("01 3C02 06 C801 06 3C01 06", "Read of g200v1 with qualifier 06 failed with ObjectUnknown")]
    [InlineData("01 3C02 06 3C01 07 01 3C03 06", "Read of g60v1 failed with ParameterError")]
    [InlineData("01 1E02 00 02 09", "Read of g30v2 index 2 to 9 failed with ParameterError")]
    [InlineData("06 0C01 17 01 63 03 01 00000000 00000000 00", "DirectOperateNoAck of g12v1 index 99 failed with ParameterError")]
    [InlineData("01 1E02", "Read of a header that is cut off failed with ParameterError")]
    [InlineData("70", "112 of no object failed with FunctionNotSupported")]
    public async Task The_log_names_the_outstation_and_the_object_of_a_refused_request(string request, string line)
    {
        await Start();
        Master.Request(request);
        Bench.Log.Lines.Should().Contain($"Warning: Outstation 10, master 1: {line}");
    }

    [Fact]
    public async Task Requests_beyond_the_stated_limits_are_refused_at_once()
    {
        await StartWith(options => options with { MaxObjectsPerRequest = 5, MaxObjectsPerResponse = 8 });
        Feed(Binaries[0], true);
        Master.Request("01 1E04 17 05 00 00 00 00 00").ShouldBe("C0 81 0204");
        Master.Request("01 3C02 06 1E04 06 1E04 06 1E04 06").ShouldBe("C1 81 0204");
        Master.Request("01 1E04 06 1E04 06").ShouldStartWith("C2 81 0200 1E04");
    }
}
