using System.Numerics;

namespace Dnp3Outstation.Meters.Quantities;

internal delegate double Formula(ReadOnlySpan<double> inputs);

/// <summary>One way to compute a quantity from the present values of others. A result that is not finite means "undefined".</summary>
internal sealed record Derivation(Formula Compute, params string[] Inputs)
{
    /// <summary>Whether an energy is its first input less the second. Any other energy is the sum of its inputs.</summary>
    public bool IsDifference { get; init; }
}

/// <summary>How each standard quantity follows from others when the meter does not give it, best way first.</summary>
internal static class Derivations
{
    public const int MostInputs = 9;

    private static readonly ILookup<string, Derivation> Table =
        Circuit().Concat(Powers()).Concat(Energies()).ToLookup(row => row.Name, row => row.Way);

    public static IEnumerable<Derivation> For(Quantity quantity)
    {
        if (QuantityCatalog.TryStrip(quantity, QuantityCatalog.Averaged, out var inner) && quantity.Standard is not null)
        {
            return [new(v => v[0], inner.Name)];
        }

        if (QuantityCatalog.TryStrip(quantity, QuantityCatalog.LagLead, out inner) && quantity.Standard is not null)
        {
            // Unity neither lags nor leads.
            return [new(v => Math.Abs(v[0]) is 0 or 1 ? Math.Abs(v[0]) : -v[0], QuantityCatalog.LeadLag + inner.Name)];
        }

        if (QuantityCatalog.TryStrip(quantity, QuantityCatalog.LeadLag, out inner) && quantity.Standard is not null)
        {
            string PowerOf(string kind) => inner.Name.Replace("power-factor.", $"power.{kind}.", StringComparison.Ordinal);

            // The current leads where the two powers differ in sign. Without them the meter's own sign is all there is.
            return
            [
                new(v => v[1] * v[2] < 0 ? -Math.Abs(v[0]) : Math.Abs(v[0]), inner.Name, PowerOf("active"), PowerOf("reactive")),
                new(v => v[0], inner.Name),
            ];
        }

        return QuantityCatalog.TryStrip(quantity, QuantityCatalog.Fundamental, out inner) && quantity.Standard is not null
            ? Table[inner.Name].Select(way => way with { Inputs = [.. way.Inputs.Select(name => QuantityCatalog.Fundamental + name)] })
            : Table[quantity.Name];
    }

    private static IEnumerable<(string Name, Derivation Way)> Circuit() =>
    [
        ("voltage.ln-average", new(Mean, Phases("voltage"))),
        ("voltage.ll-average", new(Mean, Lines("voltage"))),
        ("voltage.unbalance", new(Unbalance, Phases("voltage"))),
        ("voltage.unbalance", new(Unbalance, Lines("voltage"))),
        ("current.average", new(Mean, Phases("current"))),
        ("current.unbalance", new(Unbalance, Phases("current"))),
        ("current.n-calculated", new(Neutral, [.. Phases("current"), .. Phases("power.active"), .. Phases("power.reactive")])),
    ];

    private static IEnumerable<(string Name, Derivation Way)> Powers()
    {
        foreach (var power in (string[])["power.active", "power.reactive"])
        {
            yield return ($"{power}.total", new(Sum, Phases(power)));
            yield return ($"{power}.import", new(v => Math.Max(v[0], 0), $"{power}.total"));
            yield return ($"{power}.export", new(v => Math.Max(-v[0], 0), $"{power}.total"));
        }

        foreach (var part in QuantityCatalog.Phases.Append("total"))
        {
            var (active, apparent) = ($"power.active.{part}", $"power.apparent.{part}");
            yield return (apparent, new(v => double.Hypot(v[0], v[1]), active, $"power.reactive.{part}"));
            yield return (apparent, part == "total"
                ? new(Sum, Phases("power.apparent"))
                : new(v => Math.Abs(v[0] * v[1]), $"voltage.{part}", $"current.{part}"));
            yield return ($"power-factor.{part}", new(v => PowerFactor(v[0], v[1]), active, apparent));
        }
    }

    private static IEnumerable<(string Name, Derivation Way)> Energies()
    {
        var tariffs = Enumerable.Range(1, QuantityCatalog.Tariffs).Select(n => $"tariff{n}").ToArray();
        foreach (var energy in (string[])["energy.active", "energy.reactive", "energy.apparent"])
        {
            foreach (var part in QuantityCatalog.Phases.Concat(tariffs).Select(part => "." + part).Prepend(""))
            {
                string[] both = [$"{energy}.import{part}", $"{energy}.export{part}"];
                yield return ($"{energy}.net{part}", new(v => v[0] - v[1], both) { IsDifference = true });
                yield return ($"{energy}.total{part}", new(Sum, both));
            }

            foreach (var register in (string[])[$"{energy}.import", $"{energy}.export", $"{energy}.total"])
            {
                yield return (register, new(Sum, [.. tariffs.Select(tariff => $"{register}.{tariff}")]));
                yield return (register, new(Sum, Phases(register)));
            }
        }
    }

    private static string[] Phases(string family) => [.. QuantityCatalog.Phases.Select(phase => $"{family}.{phase}")];

    private static string[] Lines(string family) => [.. QuantityCatalog.Lines.Select(line => $"{family}.{line}")];

    private static double Sum(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    // No load is an ordinary state of a feeder. Unity raises no alarm for a low power factor, as 0 would.
    private static double PowerFactor(double active, double apparent) =>
        apparent > 0 ? Math.Clamp(active / apparent, -1, 1) : apparent == 0 && active == 0 ? 1 : double.NaN;

    private static double Mean(ReadOnlySpan<double> values) => Sum(values) / values.Length;

    // The NEMA definition: the largest deviation from the mean, in percent of the mean.
    private static double Unbalance(ReadOnlySpan<double> v)
    {
        var mean = Mean(v);
        var deviation = Math.Max(Math.Abs(v[0] - mean), Math.Max(Math.Abs(v[1] - mean), Math.Abs(v[2] - mean)));
        return deviation == 0 ? 0 : 100 * deviation / Math.Abs(mean);
    }

    // Currents, then active powers, then reactive powers. The voltages are taken to be 120 degrees apart, in the order 1, 2, 3.
    public static double Neutral(ReadOnlySpan<double> v)
    {
        var sum = Complex.Zero;
        for (var phase = 0; phase < 3; phase++)
        {
            sum += Complex.FromPolarCoordinates(Math.Abs(v[phase]), (-phase * Math.Tau / 3) - Math.Atan2(v[6 + phase], v[3 + phase]));
        }

        return sum.Magnitude;
    }
}
