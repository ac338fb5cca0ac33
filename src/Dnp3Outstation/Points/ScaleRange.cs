namespace Dnp3Outstation.Points;

/// <summary>A range of values that is scaled to 16 bits: to 0 to 32767, or to -32768 to 32767 when its low end is negative.</summary>
/// <param name="Low">The value that is sent as the lowest number.</param>
/// <param name="High">The value that is sent as 32767.</param>
public readonly record struct ScaleRange(double Low, double High)
{
    internal bool IsValid => Low < High && double.IsFinite(High - Low);

    internal double Apply(double value)
    {
        // The middle of a signed range falls on -0.5. Halves go up, so that a value of zero is sent as 0.
        double lowest = Low < 0 ? short.MinValue : 0;
        return Math.Floor(lowest + ((value - Low) / (High - Low) * (short.MaxValue - lowest)) + 0.5);
    }
}
