using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace CustomBackend;

/// <summary>A three-phase heater. Ask your own hardware here; totals, averages and demands are derived from what you give.</summary>
internal sealed class HeaterMeter() : PolledMeter(interval: TimeSpan.FromSeconds(1))
{
    private const double Volts = 230, Ohms = 23;

    protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken)
    {
        foreach (var phase in new[] { Phase.L1, Phase.L2, Phase.L3 })
        {
            readings.Add(new(Quantity.Voltage(phase), Volts));
            readings.Add(new(Quantity.Current(phase), Volts / Ohms));
            readings.Add(new(Quantity.ActivePower(phase), Volts * Volts / Ohms));
        }

        return ValueTask.CompletedTask;
    }
}
