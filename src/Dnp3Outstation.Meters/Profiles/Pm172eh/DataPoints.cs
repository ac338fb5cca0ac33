using System.Collections.Frozen;
using Dnp3Outstation.Points;
using static Dnp3Outstation.Meters.Profiles.Pm172eh.Measure;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>The inputs and counters of Tables 3-1, 3-4, 3-13 and 3-15. Each run lists its points in the manual's order.</summary>
internal static class DataPoints
{
    public const int FirstPulseCounter = 35328;

    private static readonly Form RealTime = new("", "");
    private static readonly Form Average = new("Average ", "averaged.");
    private static readonly Form Fundamental = new("Fundamental ", "fundamental.");
    private static readonly Form Minimum = new("Minimum ", "minimum.");
    private static readonly Form Maximum = new("Maximum ", "maximum.");
    private static readonly Form Block = new("Block demand, ", "demand.block.");
    private static readonly Form Sliding = new("Sliding window demand, ", "demand.sliding.");
    private static readonly Form Accumulated = new("Accumulated demand, ", "demand.accumulated.");
    private static readonly Form Predicted = new("Predicted sliding window demand, ", "demand.predicted.");
    private static readonly Form MaximumBlock = new("Maximum demand, ", "maximum.demand.block.");
    private static readonly Form MaximumSliding = new("Maximum sliding window demand, ", "maximum.demand.sliding.");

    public static IReadOnlyList<DataPoint> All { get; } =
    [
        .. Run(0, States("Relay", "relay")),
        .. Run(16, States("Status input", "input")),
        new(48, "Battery status", None, SelfCheck.BatteryIsGood) { Type = PointType.BinaryInput, Fallback = Fallback.Battery() },
        .. Run(34304, States("Status input", "input")),
        .. Run(34816, States("Relay", "relay")),

        .. Counters(0, [
            Kwh("import"), Kwh("export"), Kvarh("net"), Kvah(), Kvarh("import"), Kvarh("export")]),
        .. Counters(FirstPulseCounter, Enumerable.Range(1, 4).Select(n => new DataPoint(0, $"Pulse counter {n}", Pulses, $"pulses.{n}"))),
        .. Counters(38656, [Kwh("import"), Kwh("export"), .. Reserved(2), Kvarh("import"), Kvarh("export"), .. Reserved(2), Kvah()]),
        .. Counters(38912, [.. PhaseEnergies(Kwh("import")), .. PhaseEnergies(Kvarh("import")), .. PhaseEnergies(Kvah())]),

        .. Run(0, [
            .. Average.Volts(), .. Average.Amperes(), .. Average.PhasePowers(), Average.TotalPowerFactor(), .. Average.TotalPowers(),
            Average.NeutralCurrent(), Average.Hertz(),
            MaximumSliding.Kw("import"), Accumulated.Kw("import"), MaximumSliding.Kva(), Accumulated.Kva(), .. MaximumBlock.Amperes(),
            Sliding.Kw("import"), Sliding.Kva(), PowerFactorAtMaximumDemand(), .. Average.Thd(), .. Average.Tdd()]),
        .. Run(1023, [
            Fact("Firmware build", setup => setup.Hardware.FirmwareBuild),
            Fact("Firmware version", setup => setup.Hardware.FirmwareVersion),
            Fact("Instrument options 1", InstrumentOptions), Fact("Instrument options 2", _ => InstrumentCounts),
            Fact("Active serial port", setup => setup.Port.Number - 1)]),
        new(32768, "None"),
        .. Run(35840, RealTime.PerPhase()),
        .. Run(36608, [.. RealTime.TotalPowers(), RealTime.TotalPowerFactor(), .. Reserved(2)]),
        .. Run(36864, [.. Auxiliary(RealTime), .. RealTime.Unbalances()]),
        .. Run(37120, Average.PerPhase()),
        .. Run(37888, [.. Average.TotalPowers(), Average.TotalPowerFactor(), .. Reserved(2)]),
        .. Run(38144, [.. Auxiliary(Average), .. Average.Unbalances()]),
        .. Run(38400, [
            .. Block.Volts(), .. Block.Amperes(), .. Block.Imports(), .. Sliding.Imports(), .. Reserved(3), .. Accumulated.Imports(),
            .. Predicted.Imports(), PowerFactorAtMaximumDemand(),
            .. Block.Exports(), .. Sliding.Exports(), .. Accumulated.Exports(), .. Predicted.Exports()]),
        .. Run(43264, [.. Fundamental.Volts(Follows.Delta), .. Fundamental.Amperes(), .. Fundamental.PhasePowers()]),
        .. Run(43520, [.. Fundamental.TotalPowers(), Fundamental.TotalPowerFactor()]),
        .. Extremes(44032, Minimum),
        .. Run(44800, Reserved(17)),
        .. Extremes(46080, Maximum),
        .. Run(46848, [
            .. MaximumBlock.Volts(), .. MaximumBlock.Amperes(), .. Reserved(3), .. MaximumSliding.Imports(), .. Reserved(3),
            .. MaximumSliding.Exports()]),
    ];

    private static FrozenDictionary<(PointType, int), DataPoint> ByIndex { get; } = All.ToFrozenDictionary(row => (row.Type, row.Index));

    // Table 3-5: two relays, two inputs and two analog outputs, each counted from 0.
    private static int InstrumentCounts => 1 | (1 << 3) | (1 << 7);

    public static DataPoint? Find(PointType type, int index) => ByIndex.GetValueOrDefault((type, index));

    private static int InstrumentOptions(Setup setup)
    {
        const int RelaysAndInputs = (1 << 9) | (1 << 10);
        var outputs = setup[Ao.AnalogOutputOption] switch { 0 => 0, 1 or 2 => 1 << 6, Setup.Bidirectional => 1 << 8, _ => 1 << 7 };
        var expander = setup[Ao.ExpanderOption] == Setup.Bidirectional ? 1 << 14 : 0;
        return (setup.Hardware.VoltageInput == 120 ? 1 << 0 : 1 << 1) | outputs | RelaysAndInputs | expander;
    }

    private static IEnumerable<DataPoint> Run(int first, IEnumerable<DataPoint> rows) =>
        rows.Select((row, n) => row with { Index = first + n });

    private static IEnumerable<DataPoint> Counters(int first, IEnumerable<DataPoint> rows) =>
        Run(first, rows).Select(row => row with { Type = PointType.Counter });

    private static IEnumerable<DataPoint> States(string name, string family) =>
        Enumerable.Range(1, 2).Select(n => new DataPoint(0, $"{name} {n}", None, $"{family}.{n}") { Type = PointType.BinaryInput });

    private static IEnumerable<DataPoint> Reserved(int count) => Enumerable.Repeat(new DataPoint(0, "Reserved"), count);

    private static DataPoint Fact(string name, Func<Setup, int> value) => new(0, name) { Fact = value };

    private static DataPoint Kwh(string flow) => new(0, $"kWh {flow}", Energy, $"energy.active.{flow}");

    private static DataPoint Kvarh(string flow) => new(0, $"kvarh {flow}", Energy, $"energy.reactive.{flow}");

    private static DataPoint Kvah() => new(0, "kVAh", Energy, "energy.apparent.total");

    private static IEnumerable<DataPoint> PhaseEnergies(DataPoint total) =>
        RealTime.Phases(total.Name, Energy, total.Quantity, Follows.PhaseEnergies);

    private static DataPoint PowerFactorAtMaximumDemand() =>
        new(0, "Power factor at maximum kVA demand", ImportPowerFactor, "power-factor.at-maximum-demand");

    private static DataPoint[] Auxiliary(Form form) => [.. Reserved(1), form.NeutralCurrent(), form.Hertz()];

    private static DataPoint[] Extremes(int first, Form form) =>
    [
        .. Run(first, [.. form.Volts(), .. form.Amperes()]),
        .. Run(first + 256, [.. form.TotalPowers(), form.Row("total power factor", PowerFactor, "absolute.power-factor.total")]),
        .. Run(first + 512, Auxiliary(form)),
    ];
}
