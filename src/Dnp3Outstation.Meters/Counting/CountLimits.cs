using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Counting;

/// <summary>What a register can have done in a given time. Counts are in steps of the register, and times in seconds.</summary>
/// <param name="rule">What the backend knows of the register.</param>
/// <param name="isNet">Whether its quantity is a net energy.</param>
internal readonly struct CountLimits(CountRule rule, bool isNet)
{
    /// <summary>A number of steps that any meter may count between two readings.</summary>
    public const double FewSteps = 1000;

    /// <summary>A number of steps that is a lifetime's count rather than a moment's, if it comes from or goes to exactly 0.</summary>
    public const double ManySteps = 65_536;

    /// <summary>A number of steps too small to draw conclusions from.</summary>
    public const double NegligibleSteps = 100;

    // Some meters move their registers only once a minute.
    private const double UpdateDelay = 60;

    // Registers of more than 32 bits often count in very small units.
    private const double Leap = 1e7, WideLeap = 1e9;

    // What is accepted at once: from any register, and from one whose usual rate is known.
    private const double Burst = 1e6, SmallBurst = 20_000;

    public CountFalls Falls => isNet ? CountFalls.Freely : rule.Falls;

    /// <summary>The steps that a wrap loses; infinite for a register that does not wrap.</summary>
    public double Range => rule.RollOver is { } rollOver ? Whole(rollOver / Math.Abs(rule.Step))
        : rule.Bits is { } bits ? Math.ScaleB(Math.Abs(rule.Multiplier), bits)
        : double.PositiveInfinity;

    public double Negligible => NegligibleSteps * Coarseness;

    private double Coarseness => Math.Max(1, Math.Abs(rule.Multiplier));

    private double LeastLeap => (rule.Bits > 32 ? WideLeap : Leap) * Coarseness;

    private double? Rate => rule.MaxPerHour / Math.Abs(rule.Step) / 3600;

    public double StepsOf(double reading) => Whole((reading - rule.Zero) / rule.Step);

    public double AmountOf(double steps) => steps * rule.Step;

    /// <summary>Whether it is all ones, or too large to be counted with. In a signed register all ones is an ordinary -1.</summary>
    public bool IsMarker(double steps) => Math.Abs(steps / rule.Multiplier) > 9e18
        || (rule.Bits is >= 8 and var bits && Whole(steps / rule.Multiplier) == Math.ScaleB(1, bits) - 1);

    public bool IsMinusOne(double steps) => Whole(steps / rule.Multiplier) == -1;

    /// <summary>The largest move that a meter can make.</summary>
    public double Possible(double seconds, double pace) => Rate is { } rate
        ? (rate * (seconds + UpdateDelay)) + 1
        : LeastLeap + (Math.Max(FewSteps, 10 * pace) * seconds);

    /// <summary>The largest move that is accepted at once.</summary>
    public double Usual(double seconds, in CountHabit habit)
    {
        var burst = habit.IsKnown && rule.Bits is not > 32 ? Math.Min(SmallBurst * Coarseness, Range / 32) : Burst * Coarseness;
        var usual = Math.Max(burst, Negligible) + (16 * habit.Stride) + (Math.Max(FewSteps, 10 * habit.Pace) * seconds);
        return Rate is null ? usual : Possible(seconds, habit.Pace);
    }

    /// <summary>Whether a jump that was not accepted at once can be the start of a greater load.</summary>
    public bool MayBeLoad(double leap) => Rate is null && leap <= LeastLeap;

    /// <summary>Whether a jump that was not accepted at once is likelier to have been counted than to have come with a new meter.</summary>
    public bool MayBeBurst(double leap) => Rate is null && leap <= Burst * Coarseness;

    /// <summary>The largest move that is to be expected.</summary>
    public double Likely(double seconds, double pace) => Rate is null ? Math.Max(FewSteps, 4 * pace * seconds) : Possible(seconds, pace);

    /// <summary>The longest way round the end of the register that is a wrap.</summary>
    public double LongestWrap(double seconds, in CountHabit habit, bool isWatched)
    {
        var nearTheEnd = Math.Max(Math.Min(Range / 8, 4096 * Coarseness), Range / 1000);
        nearTheEnd = habit.IsKnown && isWatched ? Math.Min(nearTheEnd, (256 + (16 * seconds)) * Coarseness) : nearTheEnd;
        var way = Rate is null ? Math.Max(nearTheEnd, 2 * habit.Expected(seconds / 2)) : double.PositiveInfinity;
        return Math.Min(Math.Min(way, Possible(seconds, habit.Pace)), Range / 2);
    }

    /// <summary>Whether the register may have gone all the way round during a silence, besides the move that shows.</summary>
    public bool MayHideWrap(double move, double silence, double pace) => move > 0 && (Rate ?? (2 * pace)) * silence >= Range + move;

    // Undoes the rounding of scaling an integer, and leaves a float's fraction alone.
    private static double Whole(double steps) =>
        Math.Round(steps) is var whole && Math.Abs(steps - whole) <= 1e-14 * Math.Max(1e5, Math.Abs(whole)) ? whole : steps;
}
