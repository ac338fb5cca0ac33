using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Lists;

public sealed class MakersFileCommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("Name,Address,Type,Gain,Access\nVolts,40001,U32,10,RW\nOdd,40003,BCD,1,R\nVolts,40005,U16,1,maybe")]
    [InlineData("Volts;259;uint16;0,5\nAmps;261;int16;0,25")]
    [InlineData("Größe;Adresse (dez);Art;Wert\nSpannung;7;int16;x/10\nStrom;8;int16;x/100")]
    [InlineData("name,slave,address,register type,scale factor\na,2,0,4,10\nb,,1,,-1")]
    [InlineData("type,address,name,data type\nBO,3,Feeder,bool\nBO,0,Bank,bool")]
    public async Task Pasting_the_end_of_each_refusal_leads_to_a_list_that_loads(string list)
    {
        List<string> words = ["check", "--points", _scratch.Write("maker.csv", list), "--set", "list.strict=true"];
        var result = await ToolRun.RunAsync([.. words]);
        result.Code.Should().Be(ExitCode.BadInput);

        for (var round = 0; round < 6 && result.Code != ExitCode.Success; round++)
        {
            foreach (var line in result.Error.Split('\n').Where(line => line.StartsWith("error: ", StringComparison.Ordinal)))
            {
                var pairs = line.Split(' ').Reverse().Chunk(2).TakeWhile(pair => pair is [_, "--set"]).ToList();
                pairs.Should().NotBeEmpty("'{0}' should end with a setting", line);
                words.AddRange(pairs.SelectMany(pair => (string[])[pair[1], pair[0]]));
            }

            result = await ToolRun.RunAsync([.. words]);
        }

        result.Code.Should().Be(ExitCode.Success, "the tool said {0}", result.Error);
    }

    [Fact]
    public async Task Addresses_under_an_unknown_heading_get_the_setting_that_names_the_column()
    {
        // "Frequency" is a standard quantity, so that row is a point even without an address.
        var path = _scratch.Write("maker.csv", "Parameter;Reg. No.;Format;Units\nVolts;300001;UINT16;V\nFrequency;300002;UINT16;Hz");

        var refused = await ToolRun.RunAsync("check", "--points", path);
        var accepted = await ToolRun.RunAsync("check", "--points", path, "--set", "list.columns.regno=address");

        refused.Error.Should().Match("*error: *--set list.columns.regno=address*");
        accepted.Code.Should().Be(ExitCode.Success, "the tool said {0}", accepted.Error);
    }

    [Fact]
    public async Task Check_shows_how_it_read_each_column()
    {
        var path = _scratch.Write("maker.csv", "Tag,Register,Gain,Colour\nBus,400101,100,red");

        var result = await ToolRun.RunAsync("check", "--points", path, "--set", "list.columns.gain=divisor");

        result.Lines[0].Should().StartWith("ok: ");
        result.Lines[1..].Should().Equal(
            path,
            "  column  heading   read as        example",
            "  1       Tag       name           'Bus'",
            "  2       Register  address        '400101' is holding register 100",
            "  3       Gain      divisor (set)  '100' is register * 0.01",
            "  4       Colour    not used       'red'");
    }

    [Fact]
    public async Task A_refusal_still_shows_the_notes_and_the_columns()
    {
        var result = await ToolRun.RunAsync("check", "--points", _scratch.Write("maker.csv", "address,data type,Colour\n0,bcd,red"));

        result.Error.Should().Contain("not used: 'Colour'").And.Contain("error: ");
        result.Out.Should().Contain("data-type");
    }

    [Fact]
    public async Task With_two_files_each_has_its_own_settings()
    {
        var points = _scratch.Write("points.csv", "type,name\nai,Bus voltage\nai,Spare 1");
        var map = _scratch.Write("map.csv", "name,address,gain\nBus volts,0,10");

        var result = await ToolRun.RunAsync("check", "--points", points, "--registers", map, "--modbus", "tcp:127.0.0.1",
            "--set", "list.columns.gain=divisor", "--set", "list.points.skip=3");

        result.Code.Should().Be(ExitCode.Success);
        result.Error.Should().Contain("No register feeds 1 of the 1 points").And.Contain("Did you mean 'Bus voltage'?");
    }

    [Fact]
    public async Task Rows_whose_numbers_differ_only_by_a_hyphen_are_not_confused()
    {
        var path = _scratch.Write("list.csv", "type,name\n" + string.Concat(Enumerable.Range(2, 22).Select(row => $"ai,r{row}\n")));

        var result = await ToolRun.RunAsync("describe", "--format", "csv", "--points", path,
            "--set", "list.cells.type@2-3=counter", "--set", "list.cells.type@23=binary");

        result.Out.Should().Contain("counter,1,r3").And.Contain("binary input,0,r23");
    }

    [Fact]
    public async Task Probe_shows_the_registers_and_the_word_order_that_fits()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        string[] probe = ["probe", "--modbus", $"tcp:{listener.LocalEndpoint}", "--set", "modbus.timeout=30s",
            "--registers", _scratch.Write("map.csv", "name,table,address,type,unit\nVolts,input,0,float,V")];

        var serving = ServeAsync(listener);
        var wrong = await ToolRun.RunAsync([.. probe, "--set", "list.wordOrder=high-first"]);
        await serving;
        serving = ServeAsync(listener);
        var right = await ToolRun.RunAsync([.. probe, "--set", "list.wordOrder=low-first", "--json"]);
        await serving;

        wrong.Code.Should().Be(ExitCode.Failed);
        wrong.Out.Should().Contain("6666 4366").And.Contain("every row would be plausible: --set list.wordOrder=low-first");
        right.Code.Should().Be(ExitCode.Success);
        using var json = JsonDocument.Parse(right.Out);
        json.RootElement.GetProperty("rows")[0].GetProperty("value").GetDouble().Should().BeApproximately(230.4, 1e-4);
    }

    // Input registers 0 and 1 hold 230.4 with its low word first. Every other request gets exception 2.
    private static async Task ServeAsync(TcpListener listener)
    {
        using var peer = await listener.AcceptTcpClientAsync();
        var stream = peer.GetStream();
        var request = new byte[12];
        while (await stream.ReadAtLeastAsync(request, request.Length, throwOnEndOfStream: false) == request.Length)
        {
            byte[] pdu = request is [.., 4, 0, 0, 0, 2] ? [4, 4, 0x66, 0x66, 0x43, 0x66] : [(byte)(request[7] | 0x80), 2];
            await stream.WriteAsync((byte[])[.. request[..5], (byte)(pdu.Length + 1), request[6], .. pdu]);
        }
    }
}
