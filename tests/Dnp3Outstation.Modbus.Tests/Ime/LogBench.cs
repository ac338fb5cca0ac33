using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Modbus.Tests.Support;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Modbus.Tests.Ime;

/// <summary>A simulated module in Rome, one of its logs, and what a reader should get from it.</summary>
internal sealed class LogBench : IDisposable
{
    public static readonly TimeZoneInfo Rome = TimeZoneInfo.FindSystemTimeZoneById("Europe/Rome");
    public static readonly DateTimeOffset June = new(2026, 6, 1, 10, 0, 0, TimeSpan.Zero);

    /// <summary>When Rome's clocks go from 03:00 back to 02:00.</summary>
    public static readonly DateTimeOffset ClocksGoBack = new(2026, 10, 25, 1, 0, 0, TimeSpan.Zero);

    private readonly ModbusClient _client;
    private readonly ImeLog _log;
    private readonly LogRecorder _logger = new();

    public LogBench(ModuleForm? form = null, ImeLog log = ImeLog.RealTime)
    {
        (Device, _log) = (new SimulatedModule(form), log);
        _client = new ModbusClient(Device.Wire.Endpoint(), Time);
        Module = NewModule();
    }

    public JumpingTime Time { get; } = new(June);

    public SimulatedModule Device { get; }

    public ImeModule Module { get; }

    public SimulatedModule.Log Log => _log == ImeLog.Energy ? Device.Energy : Device.RealTime;

    public List<(DateTimeOffset Time, uint Value)> Logged { get; } = [];

    public IEnumerable<string> Warnings => _logger.Lines;

    public static IEnumerable<(DateTimeOffset Time, uint Value)> Shape(IEnumerable<ImeLogEntry> entries) =>
        entries.Select(entry => (entry.Time, entry.Record.Counts.First().Value));

    /// <summary>Logs records whose values count up, or are all the same.</summary>
    public void Add(DateTimeOffset first, int count, int seconds = 10, bool steady = false)
    {
        for (var i = 0; i < count; i++)
        {
            Logged.Add((first.AddSeconds(i * seconds), steady ? 7 : (uint)Logged.Count));
            Device.Add(Log, TimeZoneInfo.ConvertTime(Logged[^1].Time, Rome).DateTime, Logged[^1].Value);
        }
    }

    /// <summary>The module as a restarted program has it, which remembers nothing.</summary>
    public ImeModule NewModule() => new(_client, SimulatedModule.Unit);

    public ImeLogReader Reader(ImeLogPlace? place = null) => new(Module, _log, place ?? ImeLogPlace.Beginning, Rome, _logger);

    /// <summary>Reads to the end of the log, waiting out any spell in which the module counts as dead.</summary>
    public List<ImeLogEntry> Drain(ImeLogReader reader)
    {
        return Time.Run(DrainAsync());

        async Task<List<ImeLogEntry>> DrainAsync()
        {
            List<ImeLogEntry> entries = [];
            do
            {
                try
                {
                    entries.AddRange(await reader.ReadAsync().ConfigureAwait(false));
                }
                catch (ModbusException) when (Device.Loss > 0)
                {
                    await Task.Delay(TimeSpan.FromSeconds(1), Time).ConfigureAwait(false);
                }
            }
            while (!reader.IsAtEnd);
            return entries;
        }
    }

    public void Dispose()
    {
        Time.Run(_client.DisposeAsync().AsTask());
        _logger.Dispose();
    }
}
