using System.Diagnostics;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

public sealed class PymodbusTests : IDisposable
{
    // Debian's packages are installed for Debian's interpreter, which need not be the first on the PATH.
    private const string Python = "/usr/bin/python3";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private Process? _server;

    [Fact]
    public async Task The_sample_map_is_read_and_written_over_TCP()
    {
        var port = await StartAsync();

        await ExerciseAsync($"tcp:127.0.0.1:{port}");
    }

    [Fact]
    public async Task The_sample_map_is_read_and_written_over_a_pseudo_terminal()
    {
        using PseudoTerminal ours = new(), theirs = new();
        _ = ours.JoinAsync(theirs);
        await StartAsync(theirs.Path);

        await ExerciseAsync($"rtu:{ours.Path},19200");
    }

    public void Dispose()
    {
        _server?.Kill();
        _server?.Dispose();
    }

    private async Task ExerciseAsync(string line)
    {
        var options = new ModbusMeterOptions
        { Interval = TimeSpan.FromMilliseconds(100), Timing = new() { Timeout = TimeSpan.FromSeconds(20) } };
        var map = PointList.Load(Lists.SamplePath("pump-station.csv"));
        await using var meter = new RunningMeter(map, ModbusEndpoint.Parse(line), TimeProvider.System, options);

        await meter.UntilAsync("Pump speed");
        await meter.UntilAsync("Flow");
        string[] names =
            ["Pump running", "Pump fault", "Pump speed", "Motor temperature", "Pump start", "Speed setpoint", "Flow", "Volume"];
        names.Select(name => meter[name].Value).Should().Equal(1, 1, 1450, 62.5, 0, 1500, -12.75, 3_000_000_001);

        (await meter.ExecuteAsync(new OutputCommand("Pump start", OutputAction.LatchOn))).Should().Be(CommandResult.Success);
        (await meter.ExecuteAsync(new SetpointCommand("Speed setpoint", 900))).Should().Be(CommandResult.Success);
        (await NextLineAsync(), await NextLineAsync()).Should().Be(("write 5 0 1", "write 6 20 900"));
        (meter["Pump start"].Value, meter["Speed setpoint"].Value).Should().Be((1, 900));
        meter["Drive model"].Text.Should().Be("VFD-200");
    }

    private async Task<string> StartAsync(params string[] arguments)
    {
        OutsideProgram.RequireThat(Directory.Exists("/usr/lib/python3/dist-packages/pymodbus"), "Debian's python3-pymodbus");
        var script = Path.Combine(SharedFolder.RepositoryRoot, "tests", "Dnp3Outstation.Meters.Tests", "RegisterMaps",
            "pymodbus_server.py");
        _server = Process.Start(new ProcessStartInfo(Python, [script, .. arguments])
        { RedirectStandardInput = true, RedirectStandardOutput = true });
        return await NextLineAsync();
    }

    private async Task<string> NextLineAsync() =>
        await _server!.StandardOutput.ReadLineAsync().WaitAsync(Patience) ?? throw new IOException("pymodbus ended; see its error output.");
}
