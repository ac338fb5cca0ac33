namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>What a point measures, which gives it its unit and its range.</summary>
internal enum Measure
{
    /// <summary>A state, a reserved point or a fact about the meter: never scaled.</summary>
    None,
    Voltage,
    Current,
    Power,
    SignedPower,
    PowerFactor,
    ImportPowerFactor,
    Frequency,
    HarmonicDistortion,
    DemandDistortion,
    KFactor,
    Unbalance,
    Energy,
    Pulses,
}

/// <summary>The counts on the wire for one base unit, and the range in those counts. A counter rolls over at its high end.</summary>
internal readonly record struct Scale(double Factor, double Low, double High)
{
    /// <summary>Notes 1 and 2 to Table 3-1.</summary>
    public static Scale Of(Measure measure, Setup setup)
    {
        var volts = setup.HasPts ? 144 * setup[Ao.PtRatio] / 10m : setup.Hardware.VoltageInput == 690 ? 828 : 144;
        var amperes = (decimal)setup.Hardware.CurrentOverRange * setup[Ao.CtPrimary];
        var watts = volts * amperes * (setup.IsLineToNeutral ? 3 : 2);
        var (perVolt, perWatt) = setup.HasPts ? (1, 0.001m) : (10, 1);
        return measure switch
        {
            Measure.Voltage => UpTo(volts, perVolt),
            Measure.Current => UpTo(amperes, 100),
            Measure.Power => UpTo(watts, perWatt),
            Measure.SignedPower => UpTo(watts, perWatt) with { Low = (double)(-watts * perWatt) },
            Measure.PowerFactor => new(1000, -999, 1000),
            Measure.ImportPowerFactor => new(1000, 0, 1000),
            Measure.Frequency => new(100, 0, 10000),
            Measure.HarmonicDistortion => new(10, 0, 9999),
            Measure.DemandDistortion => new(10, 0, 1000),
            Measure.KFactor => new(10, 10, 9999),
            Measure.Unbalance => new(1, 0, 300),
            Measure.Energy => new(0.001, 0, Math.Pow(10, 4 + setup[Ao.EnergyRoll])),
            Measure.Pulses => new(1, 0, PulseCounters.Rollover),
            _ => new(1, 0, ushort.MaxValue),
        };
    }

    public bool Contains(int counts) => counts >= Low && counts <= High;

    private static Scale UpTo(decimal highest, decimal factor) => new((double)factor, 0, (double)(highest * factor));
}
