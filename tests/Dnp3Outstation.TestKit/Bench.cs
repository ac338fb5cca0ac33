using Microsoft.Extensions.Time.Testing;
using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// A running outstation (address 10) on simulated time, with a master (address 1) connected in memory. Handlers, notices and commits
/// run on the test's own thread, so whatever does not itself wait is done when the call that caused it returns.
/// </summary>
public sealed class Bench : IAsyncDisposable
{
    /// <summary>2020-01-01T00:00:00Z, which is 00 E8 66 5E 6F 01 on the wire.</summary>
    public static readonly DateTimeOffset Epoch = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private Bench(Action<OutstationBuilder> configure, FakeTimeProvider time)
    {
        Time = time;
        var builder = TestBench.Simulate(new(), Channel, time).UseLogging(Log);
        builder.Services = builder.Services with { Dispatch = work => Dispatch(work) };
        configure(builder);
        Outstation = builder.Build();
    }

    public FakeTimeProvider Time { get; }

    /// <summary>Runs handlers, notices and commits. A test can replace it to hold them back.</summary>
    public Action<Action> Dispatch { get; set; } = work => work();

    public MemoryChannel Channel { get; } = new();

    public LogRecorder Log { get; } = new();

    public Outstation Outstation { get; }

    public BenchMaster Master { get; private set; } = null!;

    public static async Task<Bench> StartAsync(Action<OutstationBuilder> configure, FakeTimeProvider? time = null)
    {
        var bench = new Bench(configure, time ?? new(Epoch));
        await bench.Outstation.StartAsync();
        bench.Master = bench.Connect();
        return bench;
    }

    public BenchMaster Connect(int address = 1, string remoteAddress = "127.0.0.1", bool permanent = false) =>
        new(Channel.Connect(remoteAddress, permanent), address, Outstation.Address.Value);

    public void Advance(double milliseconds) => Time.Advance(TimeSpan.FromMilliseconds(milliseconds));

    public async ValueTask DisposeAsync()
    {
        await Outstation.DisposeAsync();

        // The outstation survives its own faults, so a test would not otherwise notice one.
        Assert.DoesNotContain(Log.Lines, line => line.StartsWith("Critical", StringComparison.Ordinal));
    }
}
