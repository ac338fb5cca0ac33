namespace Dnp3Outstation.Meters.Backends;

/// <summary>The load that a <see cref="SimulatedMeter"/> measures.</summary>
public sealed record SimulatedMeterOptions
{
    /// <summary>The same seed gives the same values at the same times since the start.</summary>
    public int Seed { get; init; }

    /// <summary>The nominal voltage from line to neutral. 230 V by default.</summary>
    public double Voltage { get; init; } = 230;

    /// <summary>The mean current of a phase, which varies by up to 20%. The default of 4.5 A suits a meter's 5 A inputs.</summary>
    public double Current { get; init; } = 4.5;

    /// <summary>The nominal frequency. 50 Hz by default.</summary>
    public double Frequency { get; init; } = 50;

    /// <summary>How often the values change. 1 s by default.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromSeconds(1);

    internal SimulatedMeterOptions Validated()
    {
        Setting.InRange("simulated.voltage", Voltage, 1, 1e6);
        Setting.InRange("simulated.current", Current, 0.001, 1e5);
        Setting.InRange("simulated.frequency", Frequency, 1, 1000);
        Setting.InRange("simulated.interval", Interval, TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(1));
        return this;
    }
}
