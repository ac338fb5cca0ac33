using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Protocol;

public sealed class ControlTests : Plant
{
    private void Expect(string request, string status, string code = "03", int index = 0, string iin = "0000") =>
        Master.Ask($"{request} {Crob(index, code)}").ShouldBe($"{request[..2]} 81 {iin} {Crob(index, code, status)}");

    [Fact]
    public async Task An_operate_acts_only_after_its_own_select()
    {
        await Start();
        Expect("CF 03", "00");
        Operated.Should().BeEmpty();
        Expect("C0 04", "00");
        Operated.Should().ContainSingle().Which.Should().BeOfType<BinaryCommand>().Which.State.Should().BeTrue();
    }

    [Theory]
    [InlineData("C2 04", "03", 0)] // the sequence skips one
    [InlineData("C1 04", "04", 0)] // another code
    [InlineData("C1 04", "03", 1)] // another point
    public async Task An_operate_that_does_not_match_gets_status_2_and_ends_the_selection(string request, string code, int index)
    {
        await Start();
        Expect("C0 03", "00");
        Expect(request, "02", code, index);
        Expect("C1 04", "02");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task Any_request_in_between_ends_the_selection()
    {
        await Start();
        Expect("C0 03", "00");
        Master.Ask("C0 01");
        Expect("C1 04", "02");
    }

    [Fact]
    public async Task A_repeated_select_does_not_restart_the_timer()
    {
        await Start();
        Expect("C0 03", "00");
        Bench.Advance(3000);
        Expect("C0 03", "00");
        Bench.Advance(2001);
        Expect("C1 04", "01");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task A_repeated_operate_echoes_its_first_result_without_acting()
    {
        await Start();
        Operate = (_, _) => new(CommandStatus.DownstreamFail);
        Expect("C0 03", "00");
        Expect("C1 04", "12");
        Expect("C1 04", "12");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task An_unknown_index_gets_status_4_with_a_parameter_error_and_spoils_a_select()
    {
        await Start();
        Expect("C0 05", "04", index: 9, iin: "0004");
        Master.Ask($"C1 03 {Crob(0)} {Crob(9)}").ShouldBe($"C1 81 0004 {Crob(0)} {Crob(9, status: "04")}");
        Master.Ask($"C2 04 {Crob(0)} {Crob(9)}").ShouldBe($"C2 81 0004 {Crob(0, status: "02")} {Crob(9, status: "02")}");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task Too_many_controls_all_get_status_8()
    {
        await StartWith(options => options with { MaxControlsPerRequest = 1 });
        Master.Request($"05 {Crob(0)} {Crob(1)}").ShouldBe($"C0 81 0000 {Crob(0, status: "08")} {Crob(1, status: "08")}");
        Operated.Should().BeEmpty();
    }

    [Fact]
    public async Task Controls_whose_echo_would_not_fit_are_not_carried_out()
    {
        await StartWithMaster(master => master with { MaxResponseSize = 50 });
        Master.Request($"05 {Crob(0)} {Crob(1)} {Crob(0)}").ShouldBe("C0 81 0004");
        Operated.Should().BeEmpty();
    }

    [Theory]
    [InlineData("0C01 17 01 00 03 01 00000000 00000000 04", "03")] // arrives with a status
    [InlineData("0C01 17 01 00 03 01 00000000 00000000 7E", "7E")] // does not take part
    [InlineData("0C01 17 01 00 03 00 00000000 00000000 00", "00")] // a count of zero
    [InlineData("2903 17 01 00 0000C07F 00", "0C")] // not a number
    public async Task Some_controls_are_answered_without_acting(string control, string status)
    {
        await Start();
        Master.Request($"05 {control}").ShouldBe($"C0 81 0000 {control[..^2]} {status}");
        Operated.Should().BeEmpty();
    }

    [Theory]
    [InlineData("03", "81")]
    [InlineData("41", "81")]
    [InlineData("04", "01")]
    [InlineData("81", "01")]
    public async Task A_two_state_output_takes_latches_close_and_trip(string code, string shown)
    {
        await Start();
        Expect("C0 05", "00", shown == "81" ? "04" : "03");
        Expect("C1 05", "00", code);
        Master.Ask("C2 01 0A02 00 00 00").ShouldBe($"C2 81 0000 0A02 00 00 00 {shown}");
    }

    [Theory]
    [InlineData(ControlCodes.TwoState, "01", "04")]
    [InlineData(ControlCodes.TwoState, "13", "04")] // queue
    [InlineData(ControlCodes.TwoState, "83", "04")] // trip and latch on contradict each other
    [InlineData(ControlCodes.Pulse, "01", "00")]
    [InlineData(ControlCodes.Pulse, "03", "04")]
    [InlineData(ControlCodes.TwoStateOrPulse, "02", "04")]
    [InlineData(ControlCodes.Any, "02", "00")]
    public async Task Other_codes_follow_the_outputs_options(ControlCodes codes, string code, string status)
    {
        OutputOptions = new() { Controls = codes };
        await Start();
        Expect("C0 05", status, code);
    }

    [Theory]
    [InlineData("2901 17 01 00 2EFBFFFF 00")]
    [InlineData("2902 28 0100 0000 2EFB 00")]
    [InlineData("2903 17 01 00 00409AC4 00")]
    [InlineData("2904 17 01 00 00000000004893C0 00")]
    public async Task A_set_point_arrives_in_every_variation(string control)
    {
        await Start();
        Master.Request($"05 {control}").ShouldBe($"C0 81 0000 {control}");
        Operated.Cast<AnalogCommand>().Single().Value.Should().Be(-1234);
        Master.Request("01 2800 06").ShouldBe("C1 81 0000 2802 00 00 00 01 2EFB");
    }

    [Fact]
    public async Task Every_command_is_logged_with_its_master_point_and_result()
    {
        await Start();
        Master.Request($"06 {Crob(0, "81")} {Crob(9)}");
        Bench.Log.Lines.Should().ContainMatch("*Master 1 *DirectOperateNoAck BinaryOutput 0 \"breaker\": Trip PulseOn*-> Success")
            .And.ContainMatch("*Master 1 *BinaryOutput 9*-> NotSupported");
    }

    [Fact]
    public async Task A_handler_that_throws_gives_status_6_and_a_log_entry()
    {
        await Start();
        Operate = (_, _) => throw new IOException("relay board missing");
        Expect("C0 05", "06");
        Bench.Log.Lines.Should().ContainMatch("Error:*relay board missing*");
        Master.Request("01 0A02 00 00 00").ShouldBe("C0 81 0000 0A02 00 00 00 01");
    }

    [Fact]
    public async Task A_handler_that_hangs_times_out_and_the_rest_of_its_request_never_runs()
    {
        await Start();
        var hung = new TaskCompletionSource<CommandStatus>();
        CancellationToken given = default;
        Operate = (_, token) =>
        {
            given = token;
            return new(hung.Task);
        };
        Master.Ask($"C0 05 {Crob(0)} {Crob(1)}").ShouldBe("");
        Master.Ask($"C0 05 {Crob(0)} {Crob(1)}").ShouldBe("");
        Bench.Advance(4000);
        Master.Next().ShouldBe($"C0 81 0000 {Crob(0, status: "12")} {Crob(1, status: "12")}");
        given.IsCancellationRequested.Should().BeTrue();
        Bench.Log.Lines.Should().ContainMatch("Error:*did not finish in time");

        await Task.Run(() => hung.SetResult(CommandStatus.Success), TestContext.Current.CancellationToken);
        Operated.Should().HaveCount(1);
        Operate = (_, _) => new(CommandStatus.Success);
        Expect("C1 05", "00");
    }

    [Fact]
    public async Task Reads_are_answered_while_a_handler_waits_and_controls_keep_their_order()
    {
        await Start();
        var slow = new TaskCompletionSource<CommandStatus>();
        Operate = (_, _) => new(slow.Task);
        Master.Send($"C0 06 {Crob(0, "81")}");
        Master.Ask($"C1 {ReadBinary0}").ShouldStartWith("C1 81");
        Master.Send($"C2 05 {Crob(0, "41")}");
        Operated.Should().HaveCount(1);

        slow.SetResult(CommandStatus.Success);
        (await Master.NextAsync()).ShouldBe($"C2 81 0000 {Crob(0, "41")}");
        Operated.Cast<BinaryCommand>().Select(command => command.State).Should().Equal(false, true);
    }

    [Fact]
    public async Task Writing_binary_outputs_latches_them_all_or_none()
    {
        await Start();
        Master.Request("02 0A01 00 00 02 07").ShouldBe("C0 81 0004");
        Operated.Should().BeEmpty();
        Master.Request("02 0A01 00 00 01 02").ShouldBe("C1 81 0000");
        Master.Request("01 0A01 06").ShouldBe("C2 81 0000 0A01 00 00 01 02");
    }

    [Fact]
    public async Task An_output_that_requires_a_select_refuses_direct_operates_and_writes()
    {
        OutputOptions = new() { RequireSelect = true };
        await Start();
        Expect("C0 05", "02");
        Master.Ask("C1 02 0A01 00 00 00 01").ShouldBe("C1 81 0004");
        Expect("C2 03", "00");
        Expect("C3 04", "00");
        Operated.Should().HaveCount(1);
    }

    [Fact]
    public async Task Controls_make_command_events_and_output_events()
    {
        OutputOptions = new() { ShowsCommands = true, Class = EventClass.Class1, CommandClass = EventClass.Class1 };
        await Start();
        Master.Request($"05 {Crob(1)}");
        Operate = (_, _) => new(CommandStatus.OutOfRange);
        Master.Request("05 2902 17 01 00 3412 00");
        Master.ReadAll("3C02 06").ShouldBe($"""
            0D02 17 01 01 80 {T0}            // commanded on, success
            0B02 17 01 01 81 {T0}            // the status follows
            2B07 17 01 00 0C 00A09145 {T0}   // 4660 was refused as out of range
            """);
    }

    [Fact]
    public async Task A_handler_for_whole_requests_can_refuse_a_select()
    {
        await Start(builder =>
        {
            builder.Points.AddBinaryOutput(2);
            builder.OnControls(new LocalHandler());
        });
        Expect("C0 03", "07", index: 2);
        Expect("C1 04", "02", index: 2);
        Expect("C2 05", "00");
    }

    private sealed class LocalHandler : IControlHandler
    {
        public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
        {
            request.Commands.Single().Complete(CommandStatus.Local);
            return default;
        }

        public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) => throw new InvalidOperationException();
    }
}
