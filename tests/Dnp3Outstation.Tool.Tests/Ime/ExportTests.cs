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
        result.Error.Trim().Should().Be("energy: 6 records, from 2026-10-25T02:30:00+02:00 to 2026-10-25T02:45:00+01:00");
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
    public async Task A_line_that_breaks_leaves_the_rows_so_far_and_says_how_to_go_on()
    {
        // The server hangs up on any request that the module does not answer.
        _module.OnRequest = address => _module.Silent = address == 0x5000;
        var result = await ExportAsync("--log", "energy", "--from", "2026-10-25T03:00", "--set", "modbus.timeout=3s");
        result.Failure(ExitCode.Unavailable).Should().EndWith("go on with --from 2026-10-25T03:00:01.");
        result.Lines.Should().HaveCount(2);
    }

    [Theory]
    [InlineData("--from is '01/06/2026'*", "--from", "01/06/2026")]
    [InlineData("--before must be later*", "--from", "2026-06-01", "--before", "2026-06-01")]
    [InlineData("*unit*0*", "--unit", "0")]
    public async Task A_mistake_is_named(string message, params string[] arguments) =>
        (await ExportAsync(arguments)).Failure(ExitCode.BadInput).Should().Match(message);

    [Fact]
    public async Task The_line_must_be_named() =>
        (await ToolRun.RunAsync("ime", "export")).Failure(ExitCode.BadInput).Should().Contain("--modbus");

    private Task<ToolResult> ExportAsync(params string[] arguments) => ToolRun.RunAsync(
        ["ime", "export", "--modbus", $"rtu-tcp:{_listener.LocalEndpoint}", "--timezone", "Europe/Rome",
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
