using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Parsing;
using Dnp3Outstation.Meters.PointLists.Registers;

namespace Dnp3Outstation.Meters.PointLists.Probing;

/// <summary>The values that a meter could show in each unit. The limits are wide, and 0 always passes, since a line can be dead.</summary>
internal static class Plausibility
{
    private const double LeastFloat = 1e-9;
    private const double MostFloat = 1e15;

    private static readonly (string Unit, Limits Limits)[] ByUnit =
    [
        ("V", new(-1500, 800e3)), ("A", new(-100e3, 100e3)), ("Hz", new(15, 450)),
        ("W", new(-2e9, 2e9)), ("var", new(-2e9, 2e9)), ("VA", new(-2e9, 2e9)),
        ("Wh", new(-1e14, 1e14)), ("varh", new(-1e14, 1e14)), ("VAh", new(-1e14, 1e14)),
    ];

    /// <param name="point">The row.</param>
    /// <param name="value">Its value, in the row's unit.</param>
    public static (ProbeVerdict Verdict, string Remark) Judge(ListedPoint point, double value)
    {
        var source = point.Source!;
        var held = Math.Abs(source.Scaling.Undo(value * point.UnitSize));
        var isFloat = source.Encoding is RegisterEncoding.Float or RegisterEncoding.FourQuadrantPowerFactor;
        if (!double.IsFinite(value))
        {
            return (ProbeVerdict.Implausible, "not a number");
        }

        // Halves of two floats, put together, nearly always make a huge or a tiny one.
        if (isFloat && held is (> 0 and < LeastFloat) or > MostFloat)
        {
            return (ProbeVerdict.Implausible, held < 1 ? "too small for a measured float" : "too large for a measured float");
        }

        if (source.Bits >= 32 && !isFloat && source.Encoding is RegisterEncoding.Unsigned && held >= Math.ScaleB(1, source.Bits) - 1.5)
        {
            return (ProbeVerdict.Implausible, "all ones, which often means no reading");
        }

        if (LimitsOf(point) is not { } limits)
        {
            return (isFloat ? ProbeVerdict.Plausible : ProbeVerdict.Unjudged, "");
        }

        return value == 0 || (value >= limits.Least && value <= limits.Most)
            ? (ProbeVerdict.Plausible, "")
            : (ProbeVerdict.Implausible, string.Create(CultureInfo.InvariantCulture, $"outside {limits.Least:G7} to {limits.Most:G7}"));
    }

    public static (ProbeVerdict Verdict, string Remark) Judge(string text) =>
        text.Split('\0')[0].Any(char.IsControl) ? (ProbeVerdict.Implausible, "not printable") : (ProbeVerdict.Unjudged, "");

    public static string UnitOf(ListedPoint point) => point.Unit.Length > 0 ? point.Unit : point.Quantity.Standard?.Unit ?? "";

    private static Limits? LimitsOf(ListedPoint point)
    {
        var (unit, name) = (UnitOf(point), Cell.Key(point.Quantity.Name));
        if (point.Type is not (ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput))
        {
            return point.Type == ListedType.DoubleBit ? new(0, 3) : null;
        }

        if (unit == "%")
        {
            return new(-1000, 1000);
        }

        if (Cell.Key(unit) == "pf" || (unit.Length == 0 && name.Contains("powerfactor", StringComparison.Ordinal)))
        {
            return new(-1.001, 1.001);
        }

        if (unit == "℃" || Cell.Key(unit) is "c" or "degc" or "celsius" or "degreescelsius")
        {
            return new(-100, 1500);
        }

        foreach (var (symbol, limits) in unit.Length > 0 ? ByUnit : [])
        {
            if (Units.SizeOf(unit, new(point.Quantity, Quantities.QuantityKind.Measurement, symbol)) is { } size)
            {
                // A drive or a deviation may be at any frequency, but the line's is near its nominal one.
                var wide = symbol == "Hz" && (point.Type == ListedType.AnalogOutput || name.Contains("dev", StringComparison.Ordinal));
                return wide ? null : new(limits.Least / size, limits.Most / size);
            }
        }

        return null;
    }

    private sealed record Limits(double Least, double Most);
}
