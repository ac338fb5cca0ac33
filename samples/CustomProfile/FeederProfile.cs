using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace CustomProfile;

/// <summary>Shows any meter as a small feeder relay with 16-bit values.</summary>
internal sealed class FeederProfile : MeterProfile
{
    protected override void Define(ProfileMap map)
    {
        var sixteenBits = new PointOptions { Variation = 2, EventVariation = 4, Deadband = 10 };
        map.Add(PointType.AnalogInput, 0, "Volts x10", new(Quantity.Voltage(Phase.L1), scale: 10), sixteenBits);
        map.Add(PointType.AnalogInput, 1, "Hertz x100", new(Quantity.Frequency, scale: 100), sixteenBits);
        map.Add(PointType.Counter, 0, "kWh", new(Quantity.ActiveEnergy(EnergyFlow.Import), scale: 0.001));
        map.Add(PointType.BinaryOutput, 0, "Breaker", new(Quantity.Relay(1)), new() { RequireSelect = true });
        map.Options = map.Options with { FreezeSchedule = new() { Interval = TimeSpan.FromMinutes(15) } };
    }
}
