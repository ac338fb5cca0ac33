using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests;

/// <summary>
/// A small outstation whose responses are short to read: no indication is set unless a test causes it, every point starts online at
/// zero, and events have no time. Binaries 0-3 are in class 1, 16-bit analogs 0-3 in class 2 and 32-bit counters 0-1 in class 3.
/// </summary>
public abstract class Plant : IAsyncDisposable
{
    /// <summary>The bench's starting time on the wire.</summary>
    protected const string T0 = "00E8665E6F01";

    protected const string ReadBinary0 = "01 0102 00 00 00";

    protected const string ReadEvents = "01 3C02 06 3C03 06 3C04 06";

    private Bench? _bench;

    protected Bench Bench => _bench!;

    protected BenchMaster Master => Bench.Master;

    protected Outstation Outstation => Bench.Outstation;

    protected BinaryInput[] Binaries { get; private set; } = [];

    protected AnalogInput[] Analogs { get; private set; } = [];

    protected Counter[] Counters { get; private set; } = [];

    protected List<Command> Operated { get; } = [];

    protected Func<Command, CancellationToken, ValueTask<CommandStatus>> Operate { get; set; } = (_, _) => new(CommandStatus.Success);

    protected PointOptions AnalogOptions { get; set; } = new() { Variation = 2, EventVariation = 2 };

    protected PointOptions CounterOptions { get; set; } = new() { EventVariation = 1 };

    protected PointOptions OutputOptions { get; set; } = new() { ShowsCommands = true };

    protected int AnalogCount { get; set; } = 4;

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (_bench is not null)
        {
            await _bench.DisposeAsync();
        }
    }

    /// <summary>A latch-on for one output, with qualifier 17.</summary>
    protected static string Crob(int index, string code = "03", string status = "00") =>
        $"0C01 17 01 {index:X2} {code} 01 00000000 00000000 {status}";

    protected Task StartWithMaster(Func<MasterOptions, MasterOptions> configure) => Start(builder => builder.ConfigureMasters(configure));

    protected Task StartWith(Func<OutstationOptions, OutstationOptions> configure) => Start(builder => builder.Configure(configure));

    /// <summary>Starts the outstation, after stopping the one before if a test starts twice.</summary>
    protected async Task Start(Action<OutstationBuilder>? configure = null)
    {
        await DisposeAsync();
        _bench = await Bench.StartAsync(builder =>
        {
            var points = builder.Points;
            builder.Defaults = new() { ReportRestart = false, TimeSyncPeriod = null };
            Binaries = [.. Enumerable.Range(0, 4).Select(n => points.AddBinaryInput(n, options: new() { EventVariation = 1 }))];
            Analogs = [.. Enumerable.Range(0, AnalogCount).Select(n => points.AddAnalogInput(n, options: AnalogOptions))];
            Counters = [.. Enumerable.Range(0, 2).Select(n => points.AddCounter(n, options: CounterOptions))];
            builder.OnControl(points.AddBinaryOutput(0, "breaker", OutputOptions), Record);
            builder.OnControl(points.AddBinaryOutput(1, "fan", OutputOptions), Record);
            builder.OnControl(points.AddAnalogOutput(0, "limit", OutputOptions with { Variation = 2 }), Record);
            configure?.Invoke(builder);
        });
        var batch = new UpdateBatch();
        foreach (var point in Outstation.Points.Where(point => point is not (OctetString or TimeAndInterval)))
        {
            batch.SetNumber(point, 0, mode: UpdateMode.Initial);
        }

        Outstation.Update(batch);
    }

    protected void Update(Action<UpdateBatch> fill)
    {
        var batch = new UpdateBatch();
        fill(batch);
        Outstation.Update(batch);
    }

    protected void Feed<T>(Point<T> point, params T[] values) => Array.ForEach(values, value => Outstation.Update(point, value));

    private ValueTask<CommandStatus> Record(Command command, CancellationToken cancellationToken)
    {
        Operated.Add(command);
        return Operate(command, cancellationToken);
    }
}
