using static Dnp3Outstation.Meters.Profiles.Pm172eh.Measure;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// A form in which the manual repeats its measurements, such as averaged or minimum: what it puts before a point's name and before its
/// quantity. The rows that it makes have no index yet.
/// </summary>
internal sealed record Form(string Title, string Prefix)
{
    private static readonly string[] Lines = ["L1/L12", "L2/L23", "L3/L31"];

    public DataPoint Row(string name, Measure measure, string quantity, Follows follows = Follows.Nothing) =>
        new(0, Capitalised(Title + name), measure, Prefix + quantity, follows);

    public IEnumerable<DataPoint> Phases(string name, Measure measure, string family, Follows follows = Follows.Nothing) =>
        Enumerable.Range(1, 3).Select(n => Row($"{name} L{n}", measure, $"{family}.l{n}", follows));

    public IEnumerable<DataPoint> Volts(Follows follows = Follows.Wiring) =>
        Lines.Select((line, n) => Row($"voltage {line}", Voltage, $"voltage.l{n + 1}", follows));

    public IEnumerable<DataPoint> Amperes() => Phases("current", Current, "current");

    public DataPoint[] PhasePowers() =>
    [
        .. Phases("kW", SignedPower, "power.active", Follows.Neutral),
        .. Phases("kvar", SignedPower, "power.reactive", Follows.Neutral),
        .. Phases("kVA", Power, "power.apparent"),
        .. Phases("power factor", PowerFactor, "power-factor", Follows.Neutral).Select(ByLeadOrLag),
    ];

    public DataPoint[] Thd() =>
    [
        Row("voltage THD L1/L12", HarmonicDistortion, "thd.voltage.l1", Follows.Delta),
        Row("voltage THD L2/L23", HarmonicDistortion, "thd.voltage.l2", Follows.Delta),
        Row("voltage THD L3", HarmonicDistortion, "thd.voltage.l3", Follows.ThirdVoltage),
        .. Phases("current THD", HarmonicDistortion, "thd.current"),
    ];

    public IEnumerable<DataPoint> Tdd() => Phases("current TDD", DemandDistortion, "tdd.current")
        .Select((row, n) => row with { Fallback = Fallback.DemandDistortion(Prefix, $"l{n + 1}") });

    public DataPoint[] PerPhase() =>
    [
        .. Volts(), .. Amperes(), .. PhasePowers(), .. Thd(), .. Phases("K-factor", KFactor, "k-factor"), .. Tdd(),
        Row("voltage L12", Voltage, "voltage.l12"), Row("voltage L23", Voltage, "voltage.l23"), Row("voltage L31", Voltage, "voltage.l31"),
    ];

    public DataPoint[] TotalPowers() =>
        [Row("total kW", SignedPower, "power.active.total"), Row("total kvar", SignedPower, "power.reactive.total"), Kva()];

    public DataPoint TotalPowerFactor() => ByLeadOrLag(Row("total power factor", PowerFactor, "power-factor.total"));

    public DataPoint NeutralCurrent() =>
        Row("neutral current", Current, "current.n", Follows.Neutral) with { Fallback = Fallback.NeutralCurrent(Prefix) };

    public DataPoint Hertz() => Row("frequency", Frequency, "frequency");

    public DataPoint[] Unbalances() =>
        [Row("voltage unbalance", Unbalance, "voltage.unbalance"), Row("current unbalance", Unbalance, "current.unbalance")];

    public DataPoint Kw(string flow) => Row($"kW {flow}", Power, $"power.active.{flow}");

    public DataPoint Kva() => Row("total kVA", Power, "power.apparent.total");

    public DataPoint[] Imports() => [Kw("import"), Kvar("import"), Kva()];

    public DataPoint[] Exports() => [Kw("export"), Kvar("export")];

    // Note 4 to Table 3-15: the sign of a power factor tells lag from lead, not the direction of the power.
    private static DataPoint ByLeadOrLag(DataPoint row) => row with { Quantity = "lead-lag." + row.Quantity };

    private static string Capitalised(string name) => name[0] == 'k' ? name : char.ToUpperInvariant(name[0]) + name[1..];

    private DataPoint Kvar(string flow) => Row($"kvar {flow}", Power, $"power.reactive.{flow}");
}
