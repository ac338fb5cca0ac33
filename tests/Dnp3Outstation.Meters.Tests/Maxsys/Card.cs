using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.Maxsys;

/// <summary>A MAXsys on a bench, whose meter the test sets by hand.</summary>
internal sealed record Card(Bench Bench, MaxsysProfile Profile, ManualMeter Meter) : IAsyncDisposable
{
    public const string Volts = "voltage.l1";
    public const string Energy = "energy.active.import";
    public const string AllEvents = "3C02 06 3C03 06 3C04 06";
    public const string ClearRestart = "02 5001 00 07 07 00";

    public BenchMaster Master => Bench.Master;

    public IReadOnlyList<MaxsysError> Errors => Profile.GetErrors(Bench.Outstation);

    /// <summary>What an empty read is answered with.</summary>
    public Indications Indications => Master.Request("01").Indications();

    /// <summary>Table 32 with these flags and this list; by default one analog and one counter, unscaled.</summary>
    public static MaxsysOptions Tables(int flag, string list = $"{Volts},{Energy}") =>
        new() { Table32 = new() { Flag = flag, List = list.Split(',') } };

    public static Task<Card> StartAsync(int flag, string list = $"{Volts},{Energy}") => StartAsync(Tables(flag, list));

    public static async Task<Card> StartAsync(MaxsysOptions tables, Action<OutstationBuilder>? configure = null)
    {
        var (profile, meter) = (new MaxsysProfile(tables), new ManualMeter());
        return new(await ProfileBench.StartAsync(profile, meter, configure), profile, meter);
    }

    public double[] Values(string objects) => [.. Bench.Read(objects).Select(point => point.Value)];

    public ValueTask DisposeAsync() => Bench.DisposeAsync();
}
