using Dnp3Outstation.TestKit;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Commissioning;

public sealed class PollWireTests
{
    private const string ReadEvents = "01  3C 02 06  3C 03 06  3C 04 06";
    private const string ReadValues = "01  3C 01 06";

    // Analog input 0 is 300, online; analog input 1 is -2, with its source lost.
    private const string Analog0 = "1E 02 00 00 00  01 2C 01";
    private const string Analog1 = "1E 02 00 01 01  04 FE FF";

    // Binary input 3 went on, one second into 1970.
    private const string Event = "02 02 17 01  03 81 E8 03 00 00 00 00";

    [Fact]
    public async Task An_integrity_poll_confirms_no_event_and_clears_no_indication()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll");
        await outstation.AnswerAsync($"C0 {ReadEvents}", $"E0 81 90 00 {Event}");
        await outstation.AnswerAsync($"C1 {ReadValues}", $"C1 81 92 00 {Analog0} {Analog1}");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Success);
        result.Lines.Should().Equal(
            "type          index  value  flags               object",
            "analog input  0        300  online              g30v2",
            "analog input  1         -2  offline, comm-lost  g30v2",
            "Events (not confirmed, so left for the real master):",
            "type          index  value  flags   time                      object",
            "binary input  3         on  online  1970-01-01T00:00:01.000Z  g2v2",
            "2 points, 1 event. Indications: Class1Events, NeedTime, DeviceRestart");
    }

    [Fact]
    public async Task Static_fragments_are_confirmed_and_stray_ones_ignored()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0");
        await outstation.ExpectAsync($"C0 {ReadValues}");
        await outstation.SendAsync($"EF 81 00 00 {Analog1} // a late answer to someone's earlier request");
        await outstation.SendAsync($"A0 81 00 00 {Analog0}");
        await outstation.ExpectAsync("C0 00");
        await outstation.SendAsync($"A0 81 00 00 {Analog0} // repeated");
        await outstation.SendAsync($"41 81 00 00 {Analog1}");

        (await outstation.EndAsync()).Lines[^1].Should().Be("2 points, 0 events. Indications: None");
    }

    [Theory]
    [InlineData(Event)]
    [InlineData("46 05 5B 01 00 00 // a group that cannot be read, and so could hide events")]
    public async Task A_fragment_that_may_hold_events_is_not_confirmed_even_to_get_the_rest(string objects)
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0");
        await outstation.AnswerAsync($"C0 {ReadValues}", $"A0 81 00 00 {objects}");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Failed);
        result.Error.Should().Contain("The rest of the response was not fetched");
    }

    [Fact]
    public async Task Events_that_were_confirmed_are_printed_even_if_the_poll_breaks_off()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--events", "--confirm");
        await outstation.AnswerAsync($"C0 {ReadEvents}", $"A0 81 00 00 {Event}");
        await outstation.ExpectAsync("C0 00");
        outstation.HangUp();
        var result = await outstation.Tool.EndAsync();

        result.Code.Should().Be(ExitCode.Unavailable);
        result.Out.Should().Contain("removed from the outstation").And.Contain("1970-01-01T00:00:01.000Z");
    }

    [Fact]
    public async Task An_outstation_without_events_still_gives_a_good_integrity_poll()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll");
        await outstation.AnswerAsync($"C0 {ReadEvents}", "C0 81 00 02");
        await outstation.AnswerAsync($"C1 {ReadValues}", $"C1 81 00 00 {Analog0}");
        var result = await outstation.EndAsync();

        (result.Code, result.Error, result.Lines[^1]).Should().Be((ExitCode.Success, "", "1 point, 0 events. Indications: None"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_unsolicited_response_in_between_is_shown_once_and_confirmed_only_on_request(bool confirms)
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0", $"--confirm={confirms}");
        await outstation.ExpectAsync($"C0 {ReadValues}");
        for (var attempt = 0; attempt < 2; attempt++)
        {
            await outstation.SendAsync($"F7 82 00 00 {Event}");
            await (confirms ? outstation.ExpectAsync("D7 00") : Task.CompletedTask);
        }

        await outstation.SendAsync($"C0 81 00 00 {Analog0}");

        (await outstation.EndAsync()).Lines.Should().ContainSingle(line => line.EndsWith("g2v2"))
            .And.Contain(line => line.EndsWith("g30v2"));
    }

    [Theory]
    [InlineData(true, 0x73, 0x53)]
    [InlineData(false, 0x73, 0x53)]
    [InlineData(false, 0x53, 0x73)]
    public async Task Link_requests_are_answered_and_a_repeated_frame_counts_once(bool resets, int first, int second)
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0");
        await outstation.ExpectAsync($"C0 {ReadValues}");
        await outstation.SendAsync(new WireFrame(0x49, 1, 10, []));
        await outstation.ExpectLinkAsync(0x8B);
        if (resets)
        {
            await outstation.SendAsync(new WireFrame(0x40, 1, 10, []));
            await outstation.ExpectLinkAsync(0x80);
        }

        await outstation.SendAsync($"C0 81 00 00 {Analog0}", first, transport: 0x45);
        await outstation.ExpectLinkAsync(0x80);
        await outstation.SendAsync($"C0 81 00 00 {Analog0} {Analog0} // same FCB, so not to be believed", first, transport: 0x45);
        await outstation.ExpectLinkAsync(0x80);
        await outstation.SendAsync(new WireFrame(second, 1, 10, Hex.Parse($"86 {Analog1}")));
        await outstation.ExpectLinkAsync(0x80);

        (await outstation.EndAsync()).Lines[^1].Should().StartWith("2 points");
    }

    [Theory]
    [InlineData("counter", "14 00 06")]
    [InlineData("Analog Input:3-9", "1E 00 00 03 09")]
    [InlineData("g30v4:255-256", "1E 04 01 FF 00 00 01")]
    [InlineData("g110:7", "6E 00 00 07 07")]
    [InlineData("g50v1", "32 01 07 01")]
    public async Task A_range_is_read_with_the_narrowest_qualifier(string read, string header)
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--read", read);
        await outstation.AnswerAsync($"C0 01 {header}", "C0 81 00 02");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Failed);
        result.Error.Should().Contain("the object is unknown (IIN2.1)");
    }

    [Fact]
    public async Task Json_has_the_wire_value_and_beside_it_the_engineering_value()
    {
        using var scratch = new Scratch();
        var list = scratch.Write("list.csv", "type,index,name,unit,resolution\nanalog,0,Bus,kV,0.1\nanalog,1,Top,kV,0.1\n");
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0", "--json", "--points", list);
        await outstation.AnswerAsync($"C0 {ReadValues}", "C0 81 00 00  1E 02 00 00 01  01 00 09  21 FF 7F // 2304, and one over range");

        (await outstation.EndAsync()).Lines.Should().ContainSingle().Which.Should().EndWith("""
            "address":10,"unsolicited":false,"iin":"0x0000","indications":[],"points":[
            {"type":"analog-input","index":0,"name":"Bus","group":30,"variation":2,"value":2304,"flags":1,"quality":["online"],
            "engineeringValue":230.4,"engineeringUnit":"kV"},
            {"type":"analog-input","index":1,"name":"Top","group":30,"variation":2,"value":32767,"flags":33,
            "quality":["online","over-range"]}
            ],"events":[]}
            """.ReplaceLineEndings(""));
    }

    [Theory]
    [InlineData("C0 81 00 00  28 01 00 01 01  01 0A 00 00 00 // PT ratio 1.0: tenths of a volt", "230.4  V")]
    [InlineData("C0 81 00 00  28 01 00 01 01  01 E8 03 00 00 // PT ratio 100.0: volts", "2304  V")]
    [InlineData("C0 81 00 02 // no PT ratio: no unit", "2304  online")]
    public async Task A_PM172EH_is_asked_for_its_set_up_and_for_unscaled_values(string setup, string shown)
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0", "--device", "pm172eh");
        await outstation.AnswerAsync("C0 01  28 01 00 01 01", setup);
        await outstation.AnswerAsync($"C1 {ReadValues}", "C1 81 00 00  1E 04 00 00 00  9E 23");
        await outstation.AnswerAsync("C2 01  1E 01 00 00 00", "C2 81 00 00  1E 01 00 00 00  01 00 09 00 00");

        (await outstation.EndAsync()).Lines[1].Should().Contain("Average voltage L1/L12").And.Contain($" {shown}");
    }

    [Fact]
    public async Task Text_from_the_outstation_cannot_reach_the_terminal_as_control_codes()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--class", "0", "--trace");
        await outstation.AnswerAsync($"C0 {ReadValues}", "C0 81 00 00  6E 04 00 00 00 1B 5B 32 4A  00 FA 00 00 00 01 03 1B 63 0A");
        var result = await outstation.EndAsync();

        result.Out.Should().Contain("1B 5B 32 4A").And.Contain(@"\u001Bc\u000A");
        (result.Out + result.Error).Should().NotContain("\e");
    }

    [Fact]
    public async Task A_watch_prints_only_what_is_new_and_outlives_a_lost_connection()
    {
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--watch", "--interval", "10ms", "--count", "4");
        await outstation.AnswerAsync($"C0 {ReadEvents}", $"E0 81 00 00 {Event}");
        await outstation.AnswerAsync($"C1 {ReadValues}", $"C1 81 00 00 {Analog0} {Analog1}");
        await outstation.AnswerAsync($"C2 {ReadEvents}", $"E2 81 00 00 {Event} 02 01 17 01 04 01");
        await outstation.AnswerAsync($"C3 {ReadValues}", $"C3 81 00 00 1E 02 00 00 00 01 2D 01 {Analog1}");
        await outstation.ExpectAsync($"C4 {ReadEvents}");
        outstation.HangUp();
        await outstation.AcceptAsync();
        await outstation.AnswerAsync($"C0 {ReadEvents}", $"E0 81 00 00 {Event}");
        await outstation.AnswerAsync($"C1 {ReadValues}", $"C1 81 00 00 {Analog0}");
        var result = await outstation.EndAsync();

        result.Code.Should().Be(ExitCode.Success);
        result.Error.Should().StartWith("warning: The connection to outstation 10");
        result.Lines.Select(line => line.Split(' ', 2)[1]).Should().Equal(
            "event binary-input 3: on (online) 1970-01-01T00:00:01.000Z",
            "value analog-input 0: 300 (online)",
            "value analog-input 1: -2 (offline, comm-lost)",
            "indications None",
            "event binary-input 4: off (online)",
            "value analog-input 0: 301 (online)",
            "value analog-input 0: 300 (online)",
            "indications None");
    }

    [Theory]
    [InlineData(0, "check --address (now 10) and --master (now 1)")]
    [InlineData(9, "no good DNP3 frame")]
    [InlineData(10, "try --address 4 --master 3")]
    public async Task A_timeout_says_what_to_check(int octetsOfAStrangersFrame, string advice)
    {
        var octets = Hex.Format(new WireFrame(0x0B, 3, 4, []).ToOctets()[..octetsOfAStrangersFrame]);
        await using var outstation = await ScriptedOutstation.StartAsync("poll", "--timeout", "3s");
        await outstation.SendRawAsync(octets);
        await outstation.ExpectAsync($"C0 {ReadEvents}");

        (await outstation.EndAsync()).Failure(ExitCode.Unavailable).Should().StartWith("No answer from outstation 10").And.Contain(advice);
    }
}
