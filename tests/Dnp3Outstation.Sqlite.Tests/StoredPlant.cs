using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>An outstation with masters 1 and 2 and a store in a folder of its own, which a test can start again and again.</summary>
public abstract class StoredPlant : IAsyncDisposable
{
    protected const string T0 = "00E8665E6F01";

    private Bench? _bench;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("dnp3-state-").FullName;

    protected string Database => Path.Combine(Folder, "outstation.db");

    protected Bench Bench => _bench!;

    protected BenchMaster Master => Bench.Master;

    protected Outstation Outstation => Bench.Outstation;

    protected AnalogInput Volts { get; private set; } = null!;

    protected Counter Energy { get; private set; } = null!;

    protected OctetString Label { get; private set; } = null!;

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await Stop();
        Directory.Delete(Folder, recursive: true);
    }

    protected async Task Stop()
    {
        await (_bench?.DisposeAsync() ?? default);
        _bench = null;
    }

    protected async Task Start(Action<OutstationBuilder>? configure = null)
    {
        await Stop();
        _bench = await Bench.StartAsync(builder =>
        {
            builder.Defaults = new() { ReportRestart = false, TimeSyncPeriod = null };
            Volts = builder.Points.AddAnalogInput(300, options: new() { EventVariation = 4 });
            Energy = builder.Points.AddCounter(0, options: new() { Class = EventClass.None });
            Label = builder.Points.AddOctetString(1);
            builder.UseSqliteStore(Folder).AddMaster(1).AddMaster(2);
            configure?.Invoke(builder);
        });
    }

    /// <summary>Starts on the files as they are at this moment, which is how a killed process leaves them.</summary>
    protected async Task StartAfterKill(Action<OutstationBuilder>? configure = null)
    {
        var files = Snapshot();
        await Stop();
        PutBack(files);
        await Start(configure);
    }

    protected Dictionary<string, byte[]> Snapshot() => Directory.GetFiles(Folder, "outstation.db*").ToDictionary(path => path, path =>
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var octets = new byte[file.Length];
        file.ReadExactly(octets);
        return octets;
    });

    protected void PutBack(Dictionary<string, byte[]> files)
    {
        Array.ForEach(Directory.GetFiles(Folder, "outstation.db*"), File.Delete);
        foreach (var (path, octets) in files)
        {
            File.WriteAllBytes(path, octets);
        }
    }

    protected void UseFixture(string name) =>
        File.Copy(Path.Combine(SharedFolder.RepositoryRoot, "tests", "Dnp3Outstation.Sqlite.Tests", "Fixtures", name), Database);

    protected Task Durable() => Outstation.WaitUntilDurableAsync(TestContext.Current.CancellationToken);
}
