using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace HostedGateway;

/// <summary>The program's own source of values. It publishes them under the names in tank.csv.</summary>
internal sealed class TankMeter() : PolledMeter(interval: TimeSpan.FromSeconds(1))
{
    protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken)
    {
        readings.Add(new("level", 42));
        return ValueTask.CompletedTask;
    }
}
