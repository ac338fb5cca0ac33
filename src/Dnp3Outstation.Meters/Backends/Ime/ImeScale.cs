namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// The units of the meter's counts. The meter makes its counts of power and energy coarser as its transformer ratios grow.
/// </summary>
public sealed record ImeScale
{
    /// <summary>The scale that the meter uses with a given product of its current and voltage ratios, KTA x KTV.</summary>
    public ImeScale(double ratio = 1)
    {
        Ratio = Setting.InRange(nameof(ratio), ratio, 0.1, 1e9);
        PowerUnit = ratio < 5000 ? 0.01 : 1;
        EnergyUnit = ratio switch { < 10 => 10, < 100 => 100, < 1000 => 1e3, < 10_000 => 1e4, < 100_000 => 1e5, _ => 1e6 };
    }

    /// <summary>KTA x KTV.</summary>
    public double Ratio { get; }

    /// <summary>W, var or VA in a count of power.</summary>
    public double PowerUnit { get; init; }

    /// <summary>Wh or varh in a count of energy.</summary>
    public double EnergyUnit { get; init; }

    /// <summary>Percent in a count of harmonic distortion: 1 by default, as the manual has it for records.</summary>
    public double DistortionUnit { get; init; } = 1;

    /// <summary>A field's count in base units: V, A, W, var, VA, Hz, Wh, varh, percent, or a power factor from -1 to 1.</summary>
    public double ToValue(ImeField field, uint count) => ImeFieldInfo.Of(field).Kind switch
    {
        ImeFieldKind.Voltage or ImeFieldKind.Current => count / 1000.0,
        ImeFieldKind.Power => Times(count, PowerUnit),
        ImeFieldKind.Energy => Times(count, EnergyUnit),
        ImeFieldKind.PowerFactor => (short)count / 100.0,
        ImeFieldKind.Frequency => count / 10.0,
        ImeFieldKind.Distortion => Times(count, DistortionUnit),
        _ => count,
    };

    // In decimal, so that 35 counts of 0.01 are 0.35 and not 0.35000000000000003.
    private static double Times(uint count, double unit) => (double)(count * (decimal)unit);
}
