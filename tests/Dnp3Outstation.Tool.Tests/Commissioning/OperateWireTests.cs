using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

public sealed class OperateWireTests
{
    // Output 5: trip, once, on for 1000 ms. The status follows.
    private const string Trip = "0C 01 17 01 05  81 01 E8 03 00 00 00 00 00 00";

    [Fact]
    public async Task A_control_is_selected_and_then_operated_with_the_next_sequence()
    {
        await using var outstation = await StartTripAsync();
        await outstation.AnswerAsync($"C1 03 {Trip} 00", $"C1 81 00 00 {Trip} 00");
        await outstation.AnswerAsync($"C2 04 {Trip} 00", $"C2 81 00 00 {Trip} 00");

        (await outstation.EndAsync()).Should().Be(new ToolResult(ExitCode.Success, "binary output 5, trip, on 1000 ms: success\n", ""));
    }

    [Theory]
    [InlineData($"00 00 {Trip} 07", "the select was refused: the point is under local control (status 7)")]
    [InlineData("00 01", "the select was refused: the function is not supported (IIN2.0). It may take --direct")]
    [InlineData($"00 04 {Trip} 00", "the select was refused: an index does not exist")]
    [InlineData("00 00 0C 01 17 01 06  81 01 E8 03 00 00 00 00 00 00 00 // another output", "did not echo the select")]
    public async Task No_operate_follows_a_select_that_was_not_plainly_accepted(string answer, string words)
    {
        await using var outstation = await StartTripAsync();
        await outstation.AnswerAsync($"C1 03 {Trip} 00", $"C1 81 {answer}");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Failed);
        result.Out.Should().Contain(words);
    }

    [Fact]
    public async Task A_refusal_has_its_status_in_json()
    {
        await using var outstation = await StartTripAsync("--direct", "--json");
        await outstation.AnswerAsync($"C1 05 {Trip} 00", $"C1 81 00 00 {Trip} 12");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Failed);
        result.Lines.Should().Equal("""
            {"address":10,"type":"binary-output","index":5,"group":12,"variation":1,"code":129,"count":1,"onTime":1000,"offTime":0,
            "step":"direct-operate","result":"refused","status":18,"statusName":"DownstreamFail",
            "message":"refused: a downstream device did not answer (status 18)"}
            """.ReplaceLineEndings(""));
    }

    [Fact]
    public async Task An_unanswered_control_is_not_sent_again_and_its_outcome_is_unknown()
    {
        await using var outstation = await StartTripAsync("--direct", "--timeout", "5s");
        await outstation.ExpectAsync($"C1 05 {Trip} 00");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.OutcomeUnknown);
        result.Out.Should().Contain("may or may not have been carried out");
    }

    [Fact]
    public async Task Ctrl_C_after_the_control_has_left_says_that_its_outcome_is_unknown()
    {
        await using var outstation = await StartTripAsync("--direct");
        await outstation.ExpectAsync($"C1 05 {Trip} 00");

        (await outstation.Tool.StopAsync()).Code.Should().Be(ExitCode.OutcomeUnknown);
    }

    [Fact]
    public async Task A_connection_lost_at_the_select_has_operated_nothing()
    {
        await using var outstation = await StartTripAsync();
        await outstation.ExpectAsync($"C1 03 {Trip} 00");
        outstation.HangUp();

        (await outstation.Tool.EndAsync()).Failure(ExitCode.Unavailable).Should().EndWith("Nothing was operated.");
    }

    [Theory]
    [InlineData("--index 5 --code latch-off", "0A 00 00 05 05", "0C 01 17 01 05  04 01 00 00 00 00 00 00 00 00 00")]
    [InlineData(
        "--index 256 --code 0x41 --on-time 250ms", "0A 00 01 00 01 00 01", "0C 01 28 01 00 00 01  41 01 FA 00 00 00 00 00 00 00 00")]
    [InlineData("--index 5 --code pulse-on --count 3", "0A 00 00 05 05", "0C 01 17 01 05  01 03 E8 03 00 00 E8 03 00 00 00")]
    [InlineData("--index 2 --value -2", "28 00 00 02 02", "29 02 17 01 02  FE FF 00")]
    [InlineData("--index 2 --value 32768", "28 00 00 02 02", "29 01 17 01 02  00 80 00 00 00")]
    [InlineData("--index 2 --value 0.1", "28 00 00 02 02", "29 03 17 01 02  CD CC CC 3D 00")]
    [InlineData("--index 2 --value 4294967297", "28 00 00 02 02", "29 04 17 01 02  00 00 10 00 00 00 F0 41 00")]
    [InlineData("--index 2 --value 1 --variation 3", "28 00 00 02 02", "29 03 17 01 02  00 00 80 3F 00")]
    [InlineData("--name TARGET --value 11.5", "28 00 00 07 07", "29 02 17 01 07  73 00 00")]
    [InlineData("--name target --value 115 --raw", "28 00 00 07 07", "29 02 17 01 07  73 00 00")]
    public async Task Codes_and_set_points_go_out_exactly(string flags, string read, string objects)
    {
        using var scratch = new Scratch();
        await using var outstation = await ScriptedOutstation.StartAsync(
            ["operate", "--direct", "--no-ack", "--points", List(scratch), .. flags.Split(' ')]);
        await outstation.AnswerAsync($"C0 01 {read}", "C0 81 00 04");
        await outstation.ExpectAsync($"C1 06 {objects}");

        (await outstation.EndAsync()).Code.Should().Be(ExitCode.Success);
    }

    [Theory]
    [InlineData("--index 0", "Say what to do")]
    [InlineData("--code trip", "Say which output")]
    [InlineData("--index 0 --code trip --value 1", "Give --code or --value, not both.")]
    [InlineData("--index 0 --code 1", "--code is '1'; it must be one of latch-on")]
    [InlineData("--index 0 --code trip --no-ack", "--no-ack needs --direct.")]
    [InlineData("--index 0 --value 1,5", "--value is '1,5'")]
    [InlineData("--index 0 --value 40000 --variation 2", "g41v2 does not hold that number exactly")]
    [InlineData("--name target --value 11.55", "(115.5 on the wire): it takes whole numbers")]
    [InlineData("--name targit --value 1", "Did you mean")]
    [InlineData("--name target --code trip", "'target' is analog output 7.")]
    public async Task A_doubtful_control_is_refused_before_any_connection_is_made(string flags, string words)
    {
        using var scratch = new Scratch();
        var result = await ToolRun.RunAsync(
            ["operate", "--serial", scratch.PathOf("no-line"), "--points", List(scratch), .. flags.Split(' ')]);

        result.Failure(ExitCode.BadInput).Should().Contain(words);
    }

    private static string List(Scratch scratch) =>
        scratch.Write("list.csv", "type,index,name,unit,resolution\nanalog output,7,target,kV,0.1\n");

    private static async Task<ScriptedOutstation> StartTripAsync(params string[] flags)
    {
        var outstation = await ScriptedOutstation.StartAsync(["operate", "--index", "5", "--code", "trip", .. flags]);
        await outstation.AnswerAsync("C0 01  0A 00 00 05 05", "C0 81 00 00  0A 02 00 05 05 81");
        return outstation;
    }
}
