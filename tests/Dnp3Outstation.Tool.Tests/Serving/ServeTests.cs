using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class ServeTests : IDisposable
{
    private const string ReadLevel = "C1 01 1E02 06";
    private const string ReadEvents = "C2 01 3C03 06";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task With_no_points_named_a_simulated_meter_is_online_by_the_first_poll()
    {
        await using var served = await Served.StartAsync("--tcp", Served.AnyPort);
        served.Listening.Should().EndWith("as outstation 10 for master 1: built-in list, 22 points, simulated meter");
        var volts = WirePoint.Decode((await (await served.ConnectAsync()).AskAsync("C1 01 1E05 00 00 00"))[4..]).Single();
        volts.Quality.Should().Be(Objects.Quality.Online);
        volts.Value.Should().BeInRange(220, 240);
        (await served.Run.StopAsync()).Code.Should().Be(ExitCode.Success);
    }

    [Fact]
    public async Task A_typed_value_outlives_the_end_of_input_and_a_control_is_printed()
    {
        await using var served = await Served.StartSmallAsync(_scratch);
        var master = await served.ConnectAsync();
        (await master.AskAsync(ReadLevel)).ShouldBe("C1 81 ???? 1E02 00 00 00 02 0000 // RESTART");
        await served.TypeAsync("level 258");
        await served.TypeAsync("lever 1", "error: ");
        await served.EndInputAsync();
        (await master.AskAsync(ReadLevel)).ShouldBe("C1 81 ???? 1E02 00 00 00 01 0201");

        const string LatchOn = "0C01 17 01 00 03 01 00000000 00000000 00";
        (await master.AskAsync("C2 05" + LatchOn)).ShouldBe("C2 81 ????" + LatchOn);
        (await served.Run.AwaitLineAsync("command")).Should().Be("command latch-on pump");
    }

    [Fact]
    public async Task The_trace_goes_to_standard_error_and_only_when_asked_for()
    {
        foreach (var traces in (bool[])[true, false])
        {
            await using var served = await Served.StartSmallAsync(_scratch, traces ? ["--trace"] : []);
            await (await served.ConnectAsync()).AskAsync(ReadLevel);
            var result = await served.Run.StopAsync();
            result.Lines.Should().ContainSingle();
            result.Error.Contains("g30v2", StringComparison.Ordinal).Should().Be(traces);
        }
    }

    [Fact]
    public async Task Copies_share_one_meter_and_each_keeps_its_own_events_across_a_restart()
    {
        const string Event = "2002 17 01 00 01 0700";
        string[] args = ["--count", "2", "--state", _scratch.PathOf("state")];
        await using (var served = await Served.StartSmallAsync(_scratch, args))
        {
            await served.TypeAsync("level 7");
            var first = await served.ConnectAsync(port: 0);
            (await first.AskAsync(ReadEvents)).ShouldBe("E2 81 ????" + Event);
            await first.SendAsync("C2 00");
            await first.AskAsync(ReadLevel);
        }

        Directory.GetDirectories(_scratch.PathOf("state")).Select(Path.GetFileName).Should().BeEquivalentTo("outstation", "outstation+1");
        await using var again = await Served.StartSmallAsync(_scratch, args);
        (await (await again.ConnectAsync(port: 0)).AskAsync(ReadEvents)).ShouldBe("C2 81 ????");
        (await (await again.ConnectAsync(port: 1)).AskAsync(ReadEvents)).ShouldBe("E2 81 ????" + Event);
    }

    [Fact]
    public async Task State_that_a_new_layout_leaves_behind_is_pointed_out()
    {
        var state = _scratch.PathOf("state");
        await (await Served.StartSmallAsync(_scratch, "--state", state)).DisposeAsync();
        var result = await ToolRun.RunAsync("check", "--state", state, "--address", "1,2");
        result.Error.Should().Contain("holds the state of a single outstation");
    }

    [Fact]
    public async Task Each_of_two_masters_gets_the_events_that_fit_its_own_buffer()
    {
        await using var served = await Served.StartSmallAsync(_scratch, "--set", "master=1,2", "--set", "master[1].events.capacity=1");
        await served.TypeAsync("level 1");
        await served.TypeAsync("level 2");
        (await (await served.ConnectAsync(master: 1)).AskAsync(ReadEvents)).ShouldBe("E2 81 ??00 2002 17 02 00 01 0100 00 01 0200");
        (await (await served.ConnectAsync(master: 2)).AskAsync(ReadEvents)).ShouldBe("E2 81 ??08 2002 17 01 00 01 0200 // overflow");
    }

    [Fact]
    public async Task Outstations_of_a_file_share_its_port_and_find_their_lists_beside_it()
    {
        _scratch.Write("site/lists/tank.csv", Served.SmallList);
        var file = _scratch.Write("site/site.json", """
            {
              "tcp": "127.0.0.1:0", "device": "zmp8800",
              "outstations": [
                { "address": 3 },
                { "address": 4, "points": "lists/tank.csv", "meter": "stdin", "protocol": { "attributes": { "location": "Hut" } } },
              ],
            }
            """);
        await using var served = await Served.StartAsync("--config", file);
        var master = await served.ConnectAsync(outstation: 3);
        (await master.AskAsync("C1 01 3C01 06")).ShouldStartWith("C1 81 0000 1E05 00 00 27");
        master.Outstation = 4;
        (await master.AskAsync("C1 01 00F5 00 00 00")).ShouldBe("C1 81 ???? 00F5 00 00 00 01 03 487574");
    }

    [Fact]
    public async Task A_port_in_use_and_a_missing_serial_device_are_unavailable()
    {
        await using var served = await Served.StartSmallAsync(_scratch);
        (await ToolRun.RunAsync("serve", "--tcp", $"{served.EndPoints[0]}")).Failure(ExitCode.Unavailable)
            .Should().Be($"Cannot listen on TCP {served.EndPoints[0]}: the port is already in use.");
        (await ToolRun.RunAsync("serve", "--serial", _scratch.PathOf("ttyNone"))).Failure(ExitCode.Unavailable).Should().Contain("ttyNone");
    }

    [Fact]
    public async Task Check_opens_neither_the_port_nor_the_store_that_a_running_outstation_holds()
    {
        var state = _scratch.PathOf("state");
        await using var served = await Served.StartSmallAsync(_scratch, "--state", state);
        var result = await ToolRun.RunAsync("check", "--tcp", $"{served.EndPoints[0]}", "--state", state);
        (result.Code, result.Error).Should().Be((ExitCode.Success, ""));
        (await ToolRun.RunAsync("serve", "--tcp", Served.AnyPort, "--state", state)).Failure(ExitCode.Unavailable)
            .Should().Contain("another outstation is using it");
    }
}
