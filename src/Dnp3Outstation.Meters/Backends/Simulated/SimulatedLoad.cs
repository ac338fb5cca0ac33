using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>The electrical quantities of a simulated meter: an inductive load that only imports, on a slightly distorted supply.</summary>
internal sealed class SimulatedLoad
{
    // The meter has been in service this long, so its registers are neither zero nor beyond 16 bits of kWh at the default load.
    private const double PriorHours = 4000;
    private const double TariffSeconds = 900;
    private const double PriorExportShare = 0.02;

    private readonly SimulatedMeterOptions _options;
    private readonly Dictionary<(string, int), (Quantity Quantity, Wave Wave)> _names = [];
    private readonly Energy[] _energies = [new("energy.active"), new("energy.reactive"), new("energy.apparent")];
    private ICollection<Reading> _readings = [];
    private double _seconds = double.NaN;

    public SimulatedLoad(SimulatedMeterOptions options) => _options = options;

    public void Read(double seconds, ICollection<Reading> readings)
    {
        // Each power has stood since the last reading, which is also how demands are derived.
        var isFirst = double.IsNaN(_seconds);
        foreach (var energy in _energies)
        {
            energy.Count(isFirst ? 0 : (seconds - _seconds) / 3600, (int)(seconds / TariffSeconds % QuantityCatalog.Tariffs));
        }

        _seconds = seconds;
        _readings = readings;
        Span<double> volts = stackalloc double[3], amperes = stackalloc double[3], active = stackalloc double[3];
        Span<double> reactive = stackalloc double[3], apparent = stackalloc double[3];
        for (var phase = 0; phase < 3; phase++)
        {
            (volts[phase], amperes[phase], active[phase], reactive[phase]) = ReadPhase(phase);
            apparent[phase] = volts[phase] * amperes[phase];
        }

        for (var line = 0; line < 3; line++)
        {
            var (a, b) = (volts[line], volts[(line + 1) % 3]);
            var between = Add("voltage", 3 + line, Math.Sqrt((a * a) + (b * b) + (a * b)));
            Add("fundamental.voltage", 3 + line, Fundamental(between, Add("thd.voltage", 3 + line, Vary("thd.voltage", line, 1.9, 0.4))));
        }

        readings.Add(new(Quantity.Frequency, _options.Frequency * Vary("frequency", 0, 1, 0.0008)));
        readings.Add(new("voltage.n", _options.Voltage * Vary("neutral", 0, 0.002, 0.001)));
        readings.Add(new("current.n", Derivations.Neutral([.. amperes, .. active, .. reactive])));
        var (p, q) = (active[0] + active[1] + active[2], reactive[0] + reactive[1] + reactive[2]);
        _energies[0].Read(active, p, isFirst, readings);
        _energies[1].Read(reactive, q, isFirst, readings);
        _energies[2].Read(apparent, double.Hypot(p, q), isFirst, readings);
    }

    private static double Fundamental(double rms, double thd) => rms / double.Hypot(1, thd / 100);

    private (double Volts, double Amperes, double Active, double Reactive) ReadPhase(int phase)
    {
        var volts = Add("voltage", phase, _options.Voltage * Vary("voltage", phase, 1, 0.012));
        var amperes = Add("current", phase, _options.Current * (Vary("load", 0, 1, 0.14) + Vary("current", phase, 0, 0.06)));
        var angle = Math.Acos(Vary("power-factor", phase, 0.92, 0.04));
        var active = Add("power.active", phase, volts * amperes * Math.Cos(angle));
        var reactive = Add("power.reactive", phase, volts * amperes * Math.Sin(angle));

        var distortion = Add("thd.current", phase, Vary("thd.current", phase, 7, 2));
        var thd = Add("thd.voltage", phase, Vary("thd.voltage", phase, 2.1, 0.4));
        var firstVolts = Add("fundamental.voltage", phase, Fundamental(volts, thd));
        var firstAmperes = Add("fundamental.current", phase, Fundamental(amperes, distortion));
        Add("fundamental.power.active", phase, active);
        Add("fundamental.power.reactive", phase, Math.Sqrt(Math.Pow(firstVolts * firstAmperes, 2) - (active * active)));
        Add("tdd.current", phase, distortion * firstAmperes / (1.2 * _options.Current));

        // As if all the distortion were the fifth harmonic.
        var share = Math.Pow(distortion / 100, 2);
        Add("k-factor", phase, (1 + (25 * share)) / (1 + share));
        return (volts, amperes, active, reactive);
    }

    private double Vary(string family, int part, double mean, double swing) => mean + (swing * Named(family, part).Wave.At(_seconds));

    private double Add(string family, int part, double value)
    {
        _readings.Add(new(Named(family, part).Quantity, value));
        return value;
    }

    // Parts 0 to 2 are the phases, and 3 to 5 the lines.
    private (Quantity Quantity, Wave Wave) Named(string family, int part)
    {
        if (!_names.TryGetValue((family, part), out var named))
        {
            var name = $"{family}.{(part < 3 ? QuantityCatalog.Phases[part] : QuantityCatalog.Lines[part - 3])}";
            _names[(family, part)] = named = (name, new(_options.Seed, name));
        }

        return named;
    }

    /// <summary>The import and export registers of one power: three phases, the total, then the tariffs.</summary>
    private sealed class Energy(string family)
    {
        private const int Total = 3;
        private static readonly string[] Parts = [".l1", ".l2", ".l3", "", ".tariff1", ".tariff2", ".tariff3", ".tariff4"];
        private static readonly double[] TariffShares = [0.4, 0.3, 0.2, 0.1];

        private readonly Quantity[] _imports = [.. Parts.Select(part => new Quantity($"{family}.import{part}"))];
        private readonly Quantity[] _exports = [.. Parts.Select(part => new Quantity($"{family}.export{part}"))];
        private readonly double[] _powers = new double[Total + 1];
        private readonly double[] _imported = new double[Parts.Length];
        private readonly double[] _exported = new double[Parts.Length];

        public void Count(double hours, int tariff)
        {
            for (var part = 0; part <= Total; part++)
            {
                _imported[part] += _powers[part] * hours;
            }

            _imported[Total + 1 + tariff] += _powers[Total] * hours;
        }

        public void Read(ReadOnlySpan<double> phases, double total, bool isFirst, ICollection<Reading> readings)
        {
            phases.CopyTo(_powers);
            _powers[Total] = total;
            for (var part = 0; part < Parts.Length; part++)
            {
                if (isFirst)
                {
                    _imported[part] = PriorHours * (part <= Total ? _powers[part] : total * TariffShares[part - Total - 1]);
                    _exported[part] = PriorExportShare * _imported[part];
                }

                readings.Add(new(_imports[part], _imported[part]));
                readings.Add(new(_exports[part], _exported[part]));
            }
        }
    }
}
