namespace Dnp3Outstation.Meters.PointLists;

/// <summary>A value times a factor, plus an offset.</summary>
internal readonly record struct Scaling(double Factor, double Offset = 0)
{
    public static Scaling None => new(1);

    // 0.1 has no exact binary form, but 10 has: dividing gives 230.4 where multiplying gives 230.40000000000003.
    private double? Divisor => Math.Round(1 / Factor) is var whole && Math.Abs((whole * Factor) - 1) < 1e-14 ? whole : null;

    public double Apply(double value) => (Divisor is { } divisor ? value / divisor : value * Factor) + Offset;

    public double Undo(double value) => Divisor is { } divisor ? (value - Offset) * divisor : (value - Offset) / Factor;

    public Scaling Times(double factor) => new(Apply(factor, Factor), Offset * factor);

    private static double Apply(double value, double factor) => new Scaling(factor).Apply(value);
}
