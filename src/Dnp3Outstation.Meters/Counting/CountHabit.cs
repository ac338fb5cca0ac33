namespace Dnp3Outstation.Meters.Counting;

/// <summary>How a register has been counting, in its steps.</summary>
/// <param name="Pace">What it counts in a second, on average.</param>
/// <param name="Stride">The largest of its recent moves.</param>
/// <param name="Moves">How often it has been seen to move, until that is often enough.</param>
internal readonly record struct CountHabit(double Pace, double Stride, int Moves)
{
    /// <summary>Standing still for longer says that a meter is idle, not that it saves up counts. The pace is averaged over it.</summary>
    public const double LongestPause = 900;

    private const int MovesToKnow = 8;
    private const double StrideKept = 0.9;

    public bool IsKnown => Moves >= MovesToKnow;

    /// <summary>A generous guess at its next move.</summary>
    public double Expected(double seconds) => 4 * Math.Max(Stride, Pace * seconds);

    public CountHabit After(double counted, double seconds) => new(
        Pace + ((counted - (Pace * seconds)) / (LongestPause + seconds)),
        Math.Max(counted, Stride * StrideKept),
        Math.Min(Moves + 1, MovesToKnow));

    /// <summary>Without a move that turned out to be false.</summary>
    public CountHabit Without(double counted) => this with { Pace = Math.Max(0, Pace - (counted / LongestPause)), Stride = 0 };
}
