using System.Diagnostics;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit.Devices;

namespace Dnp3Outstation.Web.Tests;

public sealed class ViewTests : IAsyncDisposable
{
    private readonly PageBench _page = new();

    public ValueTask DisposeAsync() => _page.DisposeAsync();

    [Theory]
    [InlineData(258.4, "258.4", "258", "01 02 01")]
    [InlineData(40000, "40000", "32767 (over range)", "21 FF 7F")]
    [InlineData(double.NaN, "NaN", "0 (over range)", "21 00 00")]
    public async Task A_point_shows_what_the_wire_makes_of_its_value(double value, string shown, string sent, string octets)
    {
        await _page.StartAsync();
        _page.Outstation.Update(_page.Level, value);

        var row = (await _page.JsonAsync("api/points"))["rows"]![0]!;

        $"{row["value"]}|{row["wire"]!["value"]}|{row["wire"]!["octets"]}".Should().Be($"{shown}|{sent}|{octets}");
    }

    [Fact]
    public async Task The_flags_are_those_that_the_master_gets_and_an_input_with_no_value_shows_none()
    {
        var unfed = _page.Builder.Points.AddAnalogInput(1);
        await _page.StartAsync();
        _page.Outstation.Update(_page.Level, 40000);
        _page.Outstation.Update(unfed, 0, Quality.None);

        var rows = (await _page.JsonAsync("api/points"))["rows"]!.AsArray();

        rows.Select(row => $"{row!["value"]}|{string.Join(',', row["flags"]!.AsArray())}")
            .Should().Equal("40000|Online,Over range", "|Offline");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public async Task A_masters_file_password_is_in_neither_the_traffic_nor_the_capture(int repeats)
    {
        await _page.StartAsync();
        await _page.JsonAsync("api/traffic");

        // g70v2 with the user "u", and a password of Zs that takes one frame or three.
        var length = 6 * repeats;
        var password = string.Concat(Enumerable.Repeat(" 5A", length));
        var request = $"1D 46 02 5B 01 {Word(13 + length)} 0C 00 01 00 0D 00 {Word(length)} 00 00 00 00 75{password}";
        await _page.Bench.Master.RequestAsync(request, Cancel);
        await _page.Bench.Master.PollAsync(Cancel);

        (await _page.TextAsync("api/traffic")).Should().NotContain("5A 5A 5A").And.Contain("has a password").And.Contain("Read: class");
        (await _page.Client.GetByteArrayAsync("api/traffic.pcap", Cancel)).AsSpan().IndexOf("ZZZ"u8).Should().Be(-1);

        static string Word(int value) => $"{value & 0xFF:X2} {value >> 8:X2}";
    }

    [Fact]
    public async Task The_age_runs_from_the_last_change_and_the_trend_has_gaps_where_the_value_was_lost()
    {
        await _page.StartAsync();
        foreach (var (value, quality) in ((int, Quality)[])[(1, Quality.Online), (1, Quality.CommLost), (3, Quality.Online)])
        {
            _page.Outstation.Update(_page.Level, value, quality);
            _page.Time.Advance(TimeSpan.FromSeconds(1));
        }

        _page.Outstation.Update(_page.Level, 3);
        var row = (await _page.JsonAsync("api/points"))["rows"]![0]!;

        ((double)row["ageSeconds"]!).Should().Be(2);
        row["trend"]!.ToJsonString().Should().EndWith("null,1,null,3,3]");
    }

    [Fact]
    public async Task An_event_waits_until_it_is_confirmed_and_a_refused_control_is_listed()
    {
        await _page.StartAsync();
        _page.Outstation.Update(_page.Level, 9);
        ((bool)(await _page.JsonAsync("api/activity"))["events"]![0]!["isQueued"]!).Should().BeTrue();

        await _page.Bench.Master.ReadEventsAsync(Cancel);
        await _page.Bench.Master.DirectOperateAsync(Control.Binary(4, ControlCode.LatchOn), Cancel);

        var activity = await _page.JsonAsync("api/activity");
        ((bool)activity["events"]![0]!["isQueued"]!).Should().BeFalse();
        var control = activity["controls"]![0]!;
        $"{control["name"]}|{control["sender"]}|{control["result"]}".Should().Be("No such output|Master 1|Not supported");
    }

    [Fact]
    public async Task Traffic_is_captured_only_while_somebody_looks()
    {
        await _page.StartAsync();
        await _page.Bench.Master.PollAsync(Cancel);
        (await _page.JsonAsync("api/traffic"))["rows"]!.AsArray().Should().BeEmpty();

        await _page.Bench.Master.PollAsync(Cancel);
        _page.Time.Advance(TimeSpan.FromSeconds(91));
        await _page.Bench.Master.PollAsync(Cancel);

        (await _page.JsonAsync("api/traffic"))["rows"]!.AsArray().Select(row => $"{row!["route"]} {row["summary"]}")
            .Should().Equal("1 → 10 Read: class 1, 2, 3, 0", "10 → 1 Response: g30v2");
    }

    [Fact]
    public async Task Histories_are_bounded_and_a_browser_is_told_what_it_missed()
    {
        await _page.StartAsync();
        await _page.JsonAsync("api/traffic");
        await _page.Bench.Master.PollAsync(Cancel);
        var epoch = (await _page.JsonAsync("api/traffic"))["epoch"];
        for (var n = 0; n < 1500; n++)
        {
            _page.Outstation.Update(_page.Level, n);
            await _page.Bench.Master.ReadAsync(ReadItem.OfClass(0), Cancel);
        }

        var traffic = await _page.JsonAsync($"api/traffic?epoch={epoch}&after=2");
        (traffic["rows"]!.AsArray().Count, (int)traffic["skipped"]!).Should().Be((300, 2700));
        (await _page.JsonAsync("api/activity"))["events"]!.AsArray().Should().HaveCount(100);
    }

    [Fact]
    public async Task Wireshark_decodes_the_capture_without_a_complaint()
    {
        await _page.StartAsync();
        await _page.JsonAsync("api/traffic");
        await _page.Bench.Master.PollAsync(Cancel);
        await _page.Bench.Master.PollAsync(Cancel);

        (await DissectAsync("dnp3.al.func", "dnp3.al.ana.int", "ip.checksum.status", "tcp.checksum.status", "tcp.analysis.flags"))
            .Should().Be("1||1|1|\n129|5|1|1|\n1||1|1|\n129|5|1|1|\n");
    }

    [Fact]
    public async Task Wireshark_decodes_a_serial_lines_requests_replies_and_exceptions_as_Modbus_TCP()
    {
        Queue<string> replies = new(["04 03 02 0901", "04 83 02"]);
        await using var line = new ModbusClient(new Wire(_ => Wire.Frame(replies.Dequeue())).Endpoint());
        await _page.StartAsync(new() { ModbusLines = new Dictionary<string, ModbusClient> { ["bus"] = line } });
        await _page.JsonAsync("api/traffic");
        await line.GetUnit(4).ReadHoldingRegistersAsync(100, 1, Cancel);
        await line.Awaiting(each => each.GetUnit(4).ReadHoldingRegistersAsync(200, 1, Cancel)).Should().ThrowAsync<ModbusException>();

        (await DissectAsync("mbtcp.trans_id", "mbtcp.unit_id", "modbus.func_code", "modbus.regval_uint16", "modbus.exception_code"))
            .Should().Be("1|4|3||\n1|4|3|2305|\n2|4|3||\n2|4|3||2\n");
    }

    [Fact]
    public async Task A_name_in_the_point_map_stays_text_in_a_spreadsheet()
    {
        _page.Builder.Points.AddBinaryInput(3, "=1+1");
        await _page.StartAsync();

        (await _page.TextAsync("api/points.csv")).Split("\r\n")[1].Should().Be("binary input,3,\"'=1+1\",,,,g1v2,1,");
    }

    [Theory]
    [InlineData("api/points?master=1", 400)]
    [InlineData("api/points?offset=-1", 400)]
    [InlineData("api/points?offset=99999", 200)]
    [InlineData("api/point?type=analog-input&index=70000", 404)]
    [InlineData("api/traffic?outstation=none", 404)]
    public async Task Arguments_are_checked(string path, int status)
    {
        await _page.StartAsync();

        (await _page.StatusAsync(path)).Should().Be(status);
    }

    /// <summary>What tshark makes of the page's capture: a line for each packet.</summary>
    private async Task<string> DissectAsync(params string[] fields)
    {
        string[] arguments =
        [
            "-n", "-r", "-", "-o", "ip.check_checksum:TRUE", "-o", "tcp.check_checksum:TRUE", "-T", "fields", "-E", "separator=|",
            .. fields.SelectMany(field => (string[])["-e", field]),
        ];
        var tshark = OutsideProgram.Require("tshark");
        using var process = Process.Start(
            new ProcessStartInfo(tshark, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        await process.StandardInput.BaseStream.WriteAsync(await _page.Client.GetByteArrayAsync("api/traffic.pcap", Cancel), Cancel);
        process.StandardInput.Close();
        return await process.StandardOutput.ReadToEndAsync(Cancel);
    }
}
