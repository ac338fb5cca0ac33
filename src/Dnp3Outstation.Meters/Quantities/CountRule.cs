namespace Dnp3Outstation.Meters.Quantities;

/// <summary>When a count is allowed to fall.</summary>
public enum CountFalls
{
    /// <summary>It only rises, as an imported energy does. A fall is a fault, a wrap or a reset.</summary>
    Never,

    /// <summary>It starts again from zero by design, as a daily yield does.</summary>
    ToZero,

    /// <summary>It counts in both directions, as a signed or net energy does.</summary>
    Freely,
}

/// <summary>
/// How a meter's register counts, so that an outstation can tell a true count from a temporary zero, a roll-over or a reset. A backend
/// gives it to <see cref="Backends.MeterContext.GuardCount"/>. All values are in the unit of the quantity's readings.
/// </summary>
public sealed record CountRule
{
    /// <summary>What one step of the register is worth: 100 for a register of 0.1 kWh that is published in Wh. 1 by default.</summary>
    public double Step { get; init; } = 1;

    /// <summary>The width of an integer register. It wraps there, and all ones is not a good count. Unknown by default.</summary>
    public int? Bits { get; init; }

    /// <summary>
    /// The count at which the register rolls over, if that is below its full range. It is 1,000,000 if 0 follows 999,999.
    /// </summary>
    public double? RollOver { get; init; }

    /// <summary>The most that the meter can count in an hour. Without it, a jump is judged by the meter's recent rate.</summary>
    public double? MaxPerHour { get; init; }

    /// <summary>When the count may fall. A net energy, and a count that has been negative, may always fall.</summary>
    public CountFalls Falls { get; init; }

    /// <summary>The reading of a register that holds 0.</summary>
    internal double Zero { get; init; }

    /// <summary>How many steps one count of the register is worth for now, by the content of a scale register.</summary>
    internal double Multiplier { get; init; } = 1;

    /// <summary>Where the register is. Readings from two places are not compared.</summary>
    internal long Place { get; init; }

    internal CountRule Validated()
    {
        if (!double.IsNormal(Step))
        {
            throw Setting.Refused(nameof(Step), Step, "a number other than 0");
        }

        Setting.InRange(nameof(Bits), Bits ?? 1, 1, 64);
        Setting.InRange(nameof(RollOver), RollOver ?? 1, double.Epsilon, double.MaxValue);
        Setting.InRange(nameof(MaxPerHour), MaxPerHour ?? 1, double.Epsilon, double.MaxValue);
        Setting.Defined(nameof(Falls), Falls);
        return this;
    }
}
