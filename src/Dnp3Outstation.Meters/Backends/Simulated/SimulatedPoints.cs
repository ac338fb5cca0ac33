using System.Text.RegularExpressions;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>The values of a simulated meter that are not part of its load: inputs, counts, outputs and a point list's own names.</summary>
internal sealed partial class SimulatedPoints(SimulatedMeterOptions options)
{
    private const int SupplyInputs = 3;

    // The first row with the point's unit decides; failing that, the first with a word of its name.
    private readonly (string[] Words, double Mean, double Swing)[] _guesses =
    [
        (["%", "percent", "soc"], 55, 20),
        (["hz", "freq", "frequency"], options.Frequency, options.Frequency * 0.0008),
        (["pf", "factor"], 0.92, 0.04),
        (["kv"], 11, 0.13),
        (["kw", "kva", "kvar"], 120, 25),
        (["mw", "mva", "mvar"], 12, 2.5),
        (["v", "volt", "volts", "voltage", "vac", "vln"], options.Voltage, options.Voltage * 0.012),
        (["amp", "amps", "ampere", "amperes", "current"], options.Current, options.Current * 0.2),
        (["w", "va", "var", "watt", "watts", "power"], options.Voltage * options.Current, options.Voltage * options.Current * 0.2),
        (["°c", "degc", "celsius", "temp", "temperature"], 24, 4),
        (["°f", "degf", "fahrenheit"], 75, 7),
    ];

    private readonly HashSet<Quantity> _known = [];
    private readonly List<Point> _points = [];
    private IReadOnlyList<QuantityInfo>? _wanted;

    public void Read(IReadOnlyList<QuantityInfo> wanted, double seconds, ICollection<Reading> readings)
    {
        if (wanted != _wanted)
        {
            _wanted = wanted;
            foreach (var info in wanted.Where(info => _known.Add(info.Quantity)))
            {
                Learn(info, readings);
            }
        }

        foreach (var point in _points)
        {
            readings.Add(new(point.Quantity, point.Kind switch
            {
                QuantityKind.State => point.Wave.At(seconds / 2) > 0 ? 1 : 0,
                QuantityKind.DoubleState => point.Wave.At(seconds / 2) > 0 ? 2 : 1,
                QuantityKind.Counter => Math.Floor((1000 * point.Wave.Fraction) + (seconds * (0.2 + point.Wave.Fraction))),
                _ => point.Mean + (point.Swing * point.Wave.At(seconds)),
            }));
        }
    }

    [GeneratedRegex(@"[A-Z]{2,}(?![a-z])|k[A-Z]+[a-z]*|\p{Lu}?\p{Ll}+|\p{Lu}")]
    private static partial Regex Word();

    private void Learn(QuantityInfo info, ICollection<Reading> readings)
    {
        var (quantity, name) = (info.Quantity, info.Quantity.Name);
        var standard = quantity.Standard;
        if (info.Kind is QuantityKind.Output or QuantityKind.Setpoint)
        {
            readings.Add(new(quantity, 0));
        }
        else if (info.Kind == QuantityKind.Text)
        {
            readings.Add(new(quantity, 0) { Text = "simulated" });
        }
        else if (standard is { Kind: QuantityKind.State } && name.StartsWith("status.", StringComparison.Ordinal))
        {
            // A healthy meter: no alarm is raised, and whatever is named as a good thing holds.
            readings.Add(new(quantity, name.EndsWith("-ok", StringComparison.Ordinal) || name == "status.recording"));
        }
        else if (Enumerable.Range(1, SupplyInputs).Any(number => standard is not null && quantity == Quantity.Input(number)))
        {
            // Meters commonly show the presence of their three phases as their first inputs.
            readings.Add(new(quantity, true));
        }
        else if (standard is null || standard.Kind == QuantityKind.State || name.StartsWith("pulses.", StringComparison.Ordinal))
        {
            var (mean, swing) = Guess(info);
            _points.Add(new(quantity, info.Kind, new(options.Seed, name), mean, swing));
        }
    }

    private (double Mean, double Swing) Guess(QuantityInfo info)
    {
        // As a unit, A is amperes. In a name it is more likely a phase.
        var unit = info.Unit is "A" or "a" ? "amp" : info.Unit;
        foreach (var words in (string[][])[[unit], [.. Word().Matches(info.Quantity.Name).Select(word => word.Value)]])
        {
            foreach (var guess in _guesses)
            {
                if (guess.Words.Intersect(words, StringComparer.OrdinalIgnoreCase).Any())
                {
                    return (guess.Mean, guess.Swing);
                }
            }
        }

        return (100, 20);
    }

    private readonly record struct Point(Quantity Quantity, QuantityKind Kind, Wave Wave, double Mean, double Swing);
}
