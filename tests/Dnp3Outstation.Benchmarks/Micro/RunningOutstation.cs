using BenchmarkDotNet.Attributes;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Benchmarks.Micro;

/// <summary>Benchmarks of an outstation with analog inputs, on the system's clock, with its master in memory.</summary>
public abstract class RunningOutstation
{
    private readonly UpdateBatch _batch = new();
    private double _value;

    protected LeanMaster Master { get; } = new();

    protected Outstation Outstation { get; private set; } = null!;

    protected AnalogInput[] Analogs { get; private set; } = [];

    [GlobalCleanup]
    public void Stop() => Outstation.Dispose();

    protected void Start(int analogs, int eventCapacity, double deadband = 0)
    {
        var builder = new OutstationBuilder().AddChannel(Master)
            .ConfigureMasters(master => master with { Events = new() { Capacity = eventCapacity } });
        var options = new PointOptions { Variation = 1, EventVariation = 3, Deadband = deadband };
        Analogs = [.. Enumerable.Range(0, analogs).Select(index => builder.Points.AddAnalogInput(index, options: options))];
        Outstation = builder.Build();
        Outstation.StartAsync().GetAwaiter().GetResult();
        UpdateTogether(analogs);
        Master.Poll(PollFrames.Integrity);
    }

    /// <summary>Gives new values to this many points, a call for each, going round the points if need be.</summary>
    protected void UpdateSingly(int count)
    {
        for (var n = 0; n < count; n++)
        {
            Outstation.Update(Analogs[n % Analogs.Length], NextValue());
        }
    }

    /// <summary>The same in one batch.</summary>
    protected void UpdateTogether(int count)
    {
        _batch.Clear();
        for (var n = 0; n < count; n++)
        {
            _batch.Set(Analogs[n % Analogs.Length], NextValue());
        }

        Outstation.Update(_batch);
    }

    // Never the same for a point twice running, and always within 32 bits.
    private double NextValue() => _value = _value > 1_000_000 ? 0.25 : _value + 1;
}
