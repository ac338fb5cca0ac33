using System.IO.Pipelines;
using System.Text;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;
using static Dnp3Outstation.Tool.Tests.Decode.Decoded;

namespace Dnp3Outstation.Tool.Tests.Decode;

public sealed class DecodeCommandTests
{
    [Fact]
    public async Task A_file_standard_input_and_arguments_give_the_same_line_of_JSON()
    {
        using var scratch = new Scratch();

        ToolResult[] results =
        [
            await ToolRun.RunAsync("decode", scratch.Write("a log.txt", Answer), "--json"),
            await ToolRun.RunWithInputAsync(Answer, "decode", "--json"),
            await ToolRun.RunWithInputAsync(Answer, "decode", "-", "--json"),
            await ToolRun.RunAsync("decode", "--json", "RX: " + Answer),
            await ToolRun.RunAsync(["decode", "--json", .. Answer.Split(' ')]),
        ];

        results.Should().OnlyContain(result => result.Code == ExitCode.Success && result.Error == "");
        results.Select(result => result.Out.TrimEnd()).Should().AllBe("""
            {"line":1,"sender":"outstation","source":10,"destination":1,"function":129,"functionName":"Response","sequence":0,
            "fir":true,"fin":true,"con":false,"uns":false,"iin":"0x9000","indications":["NeedTime","DeviceRestart"],"objects":[]}
            """.ReplaceLineEndings(""));
    }

    [Fact]
    public async Task A_fault_fails_the_run_only_when_strict()
    {
        (await ToolRun.RunAsync("decode", Poll[..^1] + "1")).Code.Should().Be(ExitCode.Success);
        (await ToolRun.RunAsync("decode", Poll[..^1] + "1", "--strict")).Code.Should().Be(ExitCode.Failed);
        (await ToolRun.RunAsync("decode", Poll, "--strict")).Code.Should().Be(ExitCode.Success);
    }

    [Theory]
    [InlineData("missing-0564.pcap", "Cannot read 'missing-0564.pcap': there is no such file.")]
    [InlineData("a.log b.log", "Give one file*")]
    [InlineData("-", "There is no DNP3 frame in standard input. A frame starts with the octets 05 64.")]
    [InlineData("a.log --jsno", "Unknown option '--jsno'. Did you mean '--json'?")]
    [InlineData("a.log --port 70000", "--port*70000*65535*")]
    public async Task A_mistake_gets_one_line(string arguments, string message) =>
        (await ToolRun.RunAsync(["decode", .. arguments.Split(' ')])).Failure(ExitCode.BadInput).Should().Match(message);

    [Fact]
    public async Task What_comes_before_the_damage_in_a_capture_is_still_shown()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("cut.pcap", Packets.RawIp(Packets.Tcp(1, Poll), Packets.Tcp(19, Poll))[..^3]);

        var result = await ToolRun.RunAsync("decode", path);

        result.Out.Should().Contain("Class 0 data");
        result.Failure(ExitCode.BadInput).Should().Be($"Cannot read all of '{path}': the capture is cut short after packet 1.");
    }

    [Fact]
    public async Task A_pipe_is_decoded_as_it_arrives_until_the_user_stops()
    {
        var pipe = new Pipe();
        await using var run = ToolRun.Start(pipe.Reader.AsStream(), "decode");

        await pipe.Writer.WriteAsync(Encoding.ASCII.GetBytes(Poll + "\n"), TestContext.Current.CancellationToken);

        await run.AwaitLineAsync("Class 0 data");
        (await run.StopAsync()).Code.Should().Be(ExitCode.Interrupted);
    }
}
