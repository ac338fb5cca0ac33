using System.Text.Json;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Output;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

/// <summary>What people type, and what they see in a terminal of the usual size.</summary>
public sealed class EverydayUseTests
{
    [Theory]
    [InlineData("--tcp", null)]
    [InlineData("--udp", "--udp")]
    public async Task Poll_takes_a_bare_address_or_udp_and_a_short_type(string channel, string? flag)
    {
        await using var served = await Served.StartAsync(channel, Served.AnyPort);

        var result = await ToolRun.RunAsync(
            ["poll", .. flag is null ? [] : (string[])[flag], $"{served.EndPoints[0]}", "--read", "AI:0-3", "--json", "--timeout", "60s"]);

        JsonElement.Parse(result.Out).GetProperty("points").EnumerateArray()
            .Select(point => $"{point.GetProperty("type")} {point.GetProperty("index")}")
            .Should().Equal("analog-input 0", "analog-input 1", "analog-input 2", "analog-input 3");
    }

    [Fact]
    public async Task Open_is_a_trip()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("operate", "--index", "3", "--code", "open", "--direct");
        await outstation.AnswerAsync("C0 01 0A00 00 03 03", "C0 81 0000");
        await outstation.AnswerAsync(
            "C1 05 0C01 17 01 03 81 01 E8030000 00000000 00", "C1 81 0000 0C01 17 01 03 81 01 E8030000 00000000 00");

        (await outstation.EndAsync()).Out.Should().Be("binary output 3, trip, on 1000 ms: success\n");
    }

    [Fact]
    public async Task The_traces_of_both_ends_decode_to_the_same_fragments()
    {
        await using var served = await Served.StartAsync("--tcp", Served.AnyPort, "--trace");
        var poll = await ToolRun.RunAsync("poll", $"{served.EndPoints[0]}", "--class", "0", "--trace", "--timeout", "60s");
        var log = (await served.Run.StopAsync()).Error;

        var fragments = Fragments(poll.Error);
        fragments.Select(fragment => fragment.Function).Should().Equal(FunctionCode.Read, FunctionCode.Response);
        Fragments(log).Select(fragment => $"{fragment}").Should().Equal(fragments.Select(fragment => $"{fragment}"));

        static List<DecodedFragment> Fragments(string trace)
        {
            var findings = Capture.Parse(trace).ToList();
            findings.OfType<FoundFault>().Should().BeEmpty();
            return [.. findings.OfType<FoundFragment>().Select(found => found.Fragment)];
        }
    }

    [Fact]
    public async Task The_trace_has_the_frames_that_were_dropped()
    {
        await using var served = await Served.StartAsync("--tcp", Served.AnyPort, "--trace");
        await using var stream = await Patience.ConnectAsync(served.EndPoints[0]);
        await stream.SendAsync("05 64 0B C4 0A 00 01 00 AC D1 C0 C0 01 3C 01 06 50 FF // the last CRC is swapped");
        await new WireMaster(stream) { Outstation = 11 }.SendAsync("C0 17");
        await new WireMaster(stream, address: 2).SendAsync("C0 17");
        await new WireMaster(stream).AskAsync("C0 17");

        var findings = Capture.Parse((await served.Run.StopAsync()).Error).ToList();

        findings.OfType<FoundFault>().Select(fault => fault.Kind).Should().Equal(FaultKind.DamagedFrame);
        findings.OfType<FoundFrame>().Select(frame => (frame.Source, frame.Destination)).Should().Equal((1, 11), (2, 10), (1, 10), (10, 1));
    }

    [Theory]
    [InlineData("maxsys")]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("pm172eh")]
    [InlineData("ime")]
    public async Task The_tables_of_every_device_fit_the_width(string device)
    {
        await using var served = await Served.StartAsync("--device", device, "--tcp", Served.AnyPort);
        OutputWidth.Force(80);

        foreach (var command in (string[][])[["describe"], ["poll", $"{served.EndPoints[0]}", "--timeout", "60s"]])
        {
            var result = await ToolRun.RunAsync([.. command, "--device", device]);

            result.Code.Should().Be(ExitCode.Success);
            result.Lines.Should().HaveCountGreaterThan(5).And.OnlyContain(line => line.Length <= 80);
        }
    }

    [Fact]
    public async Task A_piped_table_has_a_line_for_each_row()
    {
        Assert.SkipWhen(
            !Console.IsOutputRedirected || Environment.GetEnvironmentVariable("COLUMNS") is not null, "The output has a width.");

        var result = await ToolRun.RunAsync("describe", "pm172eh", "--table", "points");

        result.Lines.Should().ContainMatch("analog input*Average voltage L1/L12*g30v*").And.NotContainMatch("For each*");
    }

    [Fact]
    public async Task A_wrong_control_code_gets_no_guess_that_could_mean_the_opposite()
    {
        var result = await ToolRun.RunAsync("operate", "--tcp", "127.0.0.1:1", "--index", "0", "--code", "on");

        result.Code.Should().Be(ExitCode.BadInput);
        result.Error.Should().Contain("one of latch-on").And.NotContain("Did you mean");
    }

    [Fact]
    public void A_table_that_is_too_wide_loses_nothing()
    {
        string[][] rows =
        [
            ["analog", "volts", "g30v5", "deadband 0.5 of the range"],
            ["analog", "amps", "g30v5", ""],
            ["binary", "the door of the north cubicle is open", "g1v2", ""],
        ];
        var table = new TextTable("", ["type", "name", "object", "rule"], rows) { FirstDetail = 2, HasSections = true };

        new FittedTable(table, 36).Lines().Select(line => line.Text).Should().Equal(
            "For each: object g30v5",
            "type    name",
            "analog  volts",
            "    rule deadband 0.5 of the range",
            "analog  amps",
            "",
            "type    name",
            "binary  the door of the north",
            "        cubicle is open",
            "    object g1v2");
    }
}
