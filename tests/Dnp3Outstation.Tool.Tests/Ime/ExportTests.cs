using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Ime;

public sealed class ExportTests : IDisposable
{
    private const string EnergyHeader = "log,time,energy.active.import (Wh),energy.active.export (Wh),energy.reactive.import (varh),"
        + "energy.reactive.export (varh),demand.block.power.active.total (W),maximum.demand.block.power.active.total (W)";

    private readonly SimulatedModule _module = new();
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Scratch _scratch = new();

    public ExportTests()
    {
        // Rome's clocks go back from 03:00 to 02:00.
        var day = new DateTime(2026, 10, 25);
        foreach (var (index, minute) in Enumerable.Range(10, 2).Concat(Enumerable.Range(8, 5)).Select(quarter => quarter * 15).Index())
        {
            _module.Add(_module.Energy, day.AddMinutes(minute), 1000 + (uint)index);
        }

        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public void Dispose()
    {
        _listener.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_log_is_printed_in_base_units_with_each_records_own_offset()
    {
        var result = await ExportAsync("--log", "energy", "--before", "2026-10-25T03:00");
        result.Lines.Should().Equal(
            EnergyHeader,
            "energy,2026-10-25T02:30:00+02:00,10000,0,0,0,0,0",
            "energy,2026-10-25T02:45:00+02:00,10010,0,0,0,0,0",
            "energy,2026-10-25T02:00:00+01:00,10020,0,0,0,0,0",
            "energy,2026-10-25T02:15:00+01:00,10030,0,0,0,0,0",
            "energy,2026-10-25T02:30:00+01:00,10040,0,0,0,0,0",
            "energy,2026-10-25T02:45:00+01:00,10050,0,0,0,0,0");
        result.Error.Trim().Should().EndWith("energy: 6 records, from 2026-10-25T02:30:00+02:00 to 2026-10-25T02:45:00+01:00")
            .And.Contain("1 is assumed").And.Contain("clock reads 2026-10-25T03:00:00");
        _module.Writes.Should().BeEmpty();
    }

    [Fact]
    public async Task Both_logs_go_to_one_new_file_and_never_over_an_old_one()
    {
        _module.Set(0x5141, 3);
        _module.Add(_module.RealTime, new DateTime(2026, 10, 25, 4, 0, 0), 228_600);
        var path = _scratch.PathOf("logs.csv");
        (await ExportAsync("--from", "2026-10-25 03:00", "--raw", "--output", path))
            .Should().Match<ToolResult>(r => r.Code == 0 && r.Out == "");
        (await ExportAsync("--output", path)).Failure(ExitCode.BadInput).Should().Contain("exists");
        var lines = await File.ReadAllLinesAsync(path, TestContext.Current.CancellationToken);
        lines[0].Split(',')[8].Should().Be("voltage.l1");
        lines[1..].Should().Equal(
            "energy,2026-10-25T03:00:00+01:00,1006,0,0,0,0,0,,,,,,,,,,,,,,",
            "real-time,2026-10-25T04:00:00+01:00,,,,,,,228600,0,0,0,0,0,0,0,0,0,0,0,0,0");
    }

    [Fact]
    public async Task A_line_that_breaks_leaves_the_rows_so_far_and_says_how_to_go_on_without_loss()
    {
        // The server hangs up on any request that the module does not answer. The records not yet read have earlier stamps.
        AddEnergies(new DateTime(2026, 10, 1), 12);
        _module.Add(_module.RealTime, new DateTime(2026, 9, 1), 5);
        var whole = await ExportAsync("--raw");
        whole.Lines.Should().HaveCount(1 + 7 + 12 + 1);
        _module.OnRequest = address => _module.Silent = address == 0x5000;
        var broken = await ExportAsync("--raw", "--set", "modbus.timeout=3s");
        broken.Code.Should().Be(ExitCode.Unavailable);

        _module.OnRequest = null;
        _module.Silent = false;
        List<string> rows = [.. broken.Lines.Skip(1)];
        foreach (var options in broken.Error.Trim().Split("Export the rest with ")[1].Split(" and then with "))
        {
            rows.AddRange((await ExportAsync(["--raw", .. options.Split(' ')])).Lines.Skip(1));
        }

        rows.Select(TimeOf).Should().Equal(whole.Lines.Skip(1).Select(TimeOf));
    }

    [Theory]
    [InlineData(4, 3)]
    [InlineData(2, 1)]
    [InlineData(3, 5)]
    public async Task A_passing_exception_is_not_the_end_of_the_log(byte code, int times)
    {
        AddEnergies(new DateTime(2026, 11, 1), 23);
        _module.Refuse = address => address == 0x5000 && _module.Energy.PagesRead == 2 && times-- > 0 ? code : (byte)0;
        var result = await ExportAsync("--log", "energy", "--raw");
        (result.Code, result.Lines.Length).Should().Be((ExitCode.Success, 31));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task Pages_that_stay_refused_end_with_code_3(int pagesGiven)
    {
        AddEnergies(new DateTime(2026, 11, 1), 23);
        _module.Refuse = address => address == 0x5000 && _module.Energy.PagesRead >= pagesGiven ? (byte)2 : (byte)0;
        var result = await ExportAsync("--log", "energy", "--raw");
        result.Code.Should().Be(ExitCode.Unavailable);
        result.Error.Should().Contain("The energy log is incomplete");
    }

    [Fact]
    public async Task A_span_holds_all_its_records_and_no_others_whatever_is_logged_between_them()
    {
        AddEnergies(new DateTime(2026, 11, 1), 2);
        AddEnergies(new DateTime(2030, 1, 1), 20);
        AddEnergies(new DateTime(2001, 1, 1), 1);
        AddEnergies(new DateTime(2026, 11, 1, 6, 0, 0), 1);
        var result = await ExportAsync("--log", "energy", "--raw", "--from", "2026-11-01", "--before", "2026-11-02");
        result.Code.Should().Be(ExitCode.Success);
        result.Lines.Skip(1).Select(row => TimeOf(row)[11..16]).Should().Equal("00:00", "00:15", "06:00");
    }

    [Fact]
    public async Task A_record_of_the_span_that_has_no_valid_date_makes_the_export_incomplete()
    {
        _module.Energy.Records[3].Octets[1] = 0x13;
        var result = await ExportAsync("--log", "energy", "--raw");
        (result.Code, result.Lines.Length).Should().Be((ExitCode.Unavailable, 7));
        result.Error.Should().Contain("before that of 2026-10-25T02:30:00+01:00 has no valid date");
    }

    [Fact]
    public async Task Exported_power_is_negative()
    {
        // A type 3 record with 1000 counts of active power at a power factor of -0.9.
        _module.Set(0x5141, 3);
        _module.Add(_module.RealTime, new DateTime(2026, 10, 25, 4, 0, 0), 0);
        Convert.FromHexString("000003E8 00000000 00000000 FFA6".Replace(" ", "", StringComparison.Ordinal))
            .CopyTo(_module.RealTime.Records[0].Octets, 34);
        (await ExportAsync("--log", "real-time")).Lines[^1].Should().EndWith(",-10,0,0,-0.9,0,0,0");
    }

    [Fact]
    public async Task The_daylight_saving_dates_are_set_and_shown()
    {
        (await RunAsync("daylight-saving", "--start", "2027-03-28T02:00")).Failure(ExitCode.BadInput).Should().Contain("both");
        await RunAsync("daylight-saving", "--start", "2027-03-28T02:00", "--end", "2027-10-31 03:00");
        Enumerable.Range(0x5510, 6).Select(address => (int)_module[address]).Should().Equal(0x28, 0x03, 0x27, 0x02, 0, 0);
        (await RunAsync("daylight-saving")).Lines.Should().Equal("start 2027-03-28T02:00:00", "end 2027-10-31T03:00:00");
        _module.Writes.Should().Equal(0x5510, 0x5520);
    }

    [Fact]
    public async Task The_bitmap_is_written_only_when_it_changes_and_the_erase_is_accepted()
    {
        (await RunAsync("bitmap", "--fields", "0x555555555")).Lines[0].Should().Be("bitmap 0x555555555");
        (await RunAsync("bitmap", "--fields", "0")).Failure(ExitCode.BadInput).Should().Contain("--erase");
        (await RunAsync("bitmap", "--fields", "volts", "--erase")).Failure(ExitCode.BadInput).Should().Contain("'volts'");
        (await RunAsync("bitmap", "--fields", "0x800000000", "--erase")).Failure(ExitCode.BadInput).Should().Contain("0x7FFFFFFFF");
        _module.Writes.Should().BeEmpty();
        await RunAsync("bitmap", "--fields", "frequency, 34,Voltage.L1", "--erase");
        (await RunAsync("bitmap")).Lines.Should().Equal("bitmap 0x400008001", "0 voltage.l1", "15 frequency", "34 ime.relays");
    }

    [Theory]
    [InlineData("--from is '01/06/2026'*", "--from", "01/06/2026")]
    [InlineData("--before must be later*", "--from", "2026-06-01", "--before", "2026-06-01")]
    [InlineData("--after is 'x'*", "--log", "energy", "--after", "x")]
    [InlineData("*unit*0*", "--unit", "0")]
    public async Task A_mistake_is_named(string message, params string[] arguments) =>
        (await ExportAsync(arguments)).Failure(ExitCode.BadInput).Should().Match(message);

    [Fact]
    public async Task The_line_must_be_named() =>
        (await ToolRun.RunAsync("ime", "export")).Failure(ExitCode.BadInput).Should().Contain("--modbus");

    private static string TimeOf(string row) => row.Split(',')[1];

    private void AddEnergies(DateTime first, int count)
    {
        for (var n = 0; n < count; n++)
        {
            _module.Add(_module.Energy, first.AddMinutes(15 * n), (uint)_module.Energy.Records.Count);
        }
    }

    private Task<ToolResult> ExportAsync(params string[] arguments) => RunAsync("export", arguments);

    private Task<ToolResult> RunAsync(string command, params string[] arguments) => ToolRun.RunAsync(
        ["ime", command, "--modbus", $"rtu-tcp:{_listener.LocalEndpoint}", "--timezone", "Europe/Rome",
            "--set", "modbus.timeout=30s", .. arguments]);

    private async Task ServeAsync()
    {
        while (true)
        {
            using var socket = await _listener.AcceptSocketAsync();
            var request = new byte[256];
            while (await socket.ReceiveAsync(request) is > 0 and var length && _module.Answer(request[..length]) is { } reply)
            {
                await socket.SendAsync(reply);
            }
        }
    }
}
