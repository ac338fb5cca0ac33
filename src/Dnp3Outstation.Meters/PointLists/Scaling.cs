namespace Dnp3Outstation.Meters.PointLists;

/// <summary>A value times a factor, plus an offset.</summary>
internal readonly record struct Scaling(double Factor, double Offset = 0)
{
    private readonly double _divisor = DivisorOf(Factor);

    public static Scaling None => new(1);

    /// <summary>Cannot be replaced, as the divisor goes with it.</summary>
    public double Factor { get; } = Factor;

    public double Apply(double value) => (_divisor != 0 ? value / _divisor : value * Factor) + Offset;

    public double Undo(double value) => _divisor != 0 ? (value - Offset) * _divisor : (value - Offset) / Factor;

    public Scaling Times(double factor) => new(Apply(factor, Factor), Offset * factor);

    // 0.1 has no exact binary form, but 10 has: dividing gives 230.4 where multiplying gives 230.40000000000003. 0 is no divisor.
    private static double DivisorOf(double factor) =>
        factor != 1 && Math.Round(1 / factor) is var whole && Math.Abs((whole * factor) - 1) < 1e-14 ? whole : 0;

    private static double Apply(double value, double factor) => new Scaling(factor).Apply(value);
}
