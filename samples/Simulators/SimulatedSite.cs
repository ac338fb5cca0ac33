using Dnp3Outstation;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Simulators;

/// <summary>An RTU at link address 10 and fifty PM8000 meters at 101 to 150, all on one TCP port.</summary>
internal sealed class SimulatedSite : IAsyncDisposable
{
    private readonly Dictionary<int, Outstation> _outstations = [];
    private readonly AnalogInput _amps;

    public SimulatedSite(string address, Action<string> report)
    {
        var port = new TcpServerChannel(address);

        var rtu = new OutstationBuilder(10).AddChannel(port);
        _amps = rtu.Points.AddAnalogInput(0, "amps");
        rtu.OnControl(rtu.Points.AddBinaryOutput(0, "breaker", new() { ShowsCommands = true }), (command, _) =>
        {
            report(command.State == true ? "The master closed the breaker." : "The master tripped the breaker.");
            return ValueTask.FromResult(CommandStatus.Success);
        });
        _outstations.Add(10, rtu.Build());
        SetAmps(100);

        // The meters share one profile and one backend, and so one point map and one timer.
        var profile = new Pm8000Profile();
        var load = new SimulatedMeter(new() { Current = 80 });
        for (var meter = 101; meter <= 150; meter++)
        {
            _outstations.Add(meter, new OutstationBuilder(meter).UseProfile(profile, load).AddChannel(port).Build());
        }
    }

    public IReadOnlyDictionary<int, Outstation> Outstations => _outstations;

    public Task StartAsync() => Task.WhenAll(_outstations.Values.Select(outstation => outstation.StartAsync()));

    public void SetAmps(double amps) => _outstations[10].Update(_amps, amps);

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_outstations.Values.Select(outstation => outstation.DisposeAsync().AsTask()));
}
