using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Zmp8800;

/// <summary>The Zilug ZMP8800+: 40 analogs, 25 counters and three controls, with no events and no writes.</summary>
public sealed class Zmp8800Profile : MeterProfile
{
    internal const int SwitchToModbus = 0;
    internal const int ResetEnergy = 1;

    private const double CountsPerWattHour = 10;
    private const long CounterRollover = 1_000_000_000;

    // In order of index.
    private static readonly (string Name, Quantity Quantity)[] Analogs =
    [
        ("Frequency", "frequency"),
        .. Phases("Voltage V", "voltage"),
        ("Average phase voltage", "voltage.ln-average"),
        ("Voltage V12", "voltage.l12"),
        ("Voltage V23", "voltage.l23"),
        ("Voltage V31", "voltage.l31"),
        ("Average line voltage", "voltage.ll-average"),
        ("Neutral voltage", "voltage.n"),
        .. Phases("Current I", "current"),
        ("Average current", "current.average"),
        ("Neutral current, calculated", "current.n-calculated"),
        ("Neutral current, measured", "current.n"),
        .. Phases("Active power P", "power.active"),
        ("Total active power", "power.active.total"),
        .. Phases("Reactive power Q", "power.reactive"),
        ("Total reactive power", "power.reactive.total"),
        .. Phases("Apparent power S", "power.apparent"),
        ("Total apparent power", "power.apparent.total"),
        .. Phases("Power factor PF", "power-factor"),
        ("Total power factor", "power-factor.total"),
        ("Voltage unbalance", "voltage.unbalance"),
        ("Current unbalance", "current.unbalance"),
        .. Phases("THD I", "thd.current"),
        .. Phases("THD V", "thd.voltage"),
    ];

    // These five repeat for each tariff, and then for the total.
    private static readonly (string Name, string Quantity)[] Energies =
    [
        ("Import active energy", "energy.active.import"),
        ("Import reactive energy", "energy.reactive.import"),
        ("Export active energy", "energy.active.export"),
        ("Export reactive energy", "energy.reactive.export"),
        ("Apparent energy", "energy.apparent.total"),
    ];

    /// <summary>
    /// Is given a port's open stream when a master switches that port to Modbus, with a token that is cancelled when the outstation
    /// stops. The stream is disposed of when the task ends. Without a handler the port stays open and silent.
    /// </summary>
    public Func<Stream, CancellationToken, Task>? OnSwitchToModbus { get; init; }

    internal override bool IsFixed(PointType type) => type is PointType.BinaryOutput or PointType.AnalogOutput;

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        map.Options = new()
        {
            Requests = Requests(),
            StaticQualifier = ResponseQualifier.Echo,
            FlagPromotion = FlagPromotion.ForQuality,

            // With no write function, a master could clear neither indication.
            ReportRestart = false,
            TimeSyncPeriod = null,
        };
        map.MasterOptions =
            MasterOptions.Unaddressed with { MultiFragment = MultiFragment.Never, Link = new() { AcceptResetUserProcess = true } };

        var analog = new PointOptions { Class = EventClass.None, Variation = 5, CanFreeze = false };
        foreach (var (index, (name, quantity)) in Analogs.Index())
        {
            map.Add(PointType.AnalogInput, index, name, new(quantity), analog);
        }

        var counter = analog with { InClass0 = false };
        var counters = Enumerable.Range(1, QuantityCatalog.Tariffs)
            .SelectMany(n => Energies.Select(energy => ($"{energy.Name}, tariff {n}", $"{energy.Quantity}.tariff{n}")))
            .Concat(Energies);
        foreach (var (index, (name, quantity)) in counters.Index())
        {
            map.Add(PointType.Counter, index, name, new(quantity, CountsPerWattHour) { Rollover = CounterRollover }, counter);
        }

        var control = new PointOptions { Class = EventClass.None, InClass0 = false, Controls = ControlCodes.Any };
        map.Add(PointType.BinaryOutput, SwitchToModbus, "Switch to Modbus", null, control);
        map.Add(PointType.BinaryOutput, ResetEnergy, "Reset energy", null, control);
        map.Add(PointType.BinaryOutput, 2, "Reset statistics", null, control);
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new Zmp8800Session(OnSwitchToModbus);

    private static IEnumerable<(string, Quantity)> Phases(string name, string family) =>
        Enumerable.Range(1, 3).Select(phase => (name + phase, new Quantity($"{family}.l{phase}")));

    private static RequestTable Requests()
    {
        FunctionCode[] read = [FunctionCode.Read];
        Qualifier[] points = [Qualifier.Range8, Qualifier.Range16, Qualifier.All];
        RequestRule[] rules =
        [
            new(12, 1, [FunctionCode.DirectOperate], [Qualifier.Index8, Qualifier.Index16]),
            new(12, 1, [FunctionCode.DirectOperateNoAck], [Qualifier.Index8]),
            .. RequestRows.Of(20, [0, 5], read, points),
            .. RequestRows.Of(30, [0, 4, 5], read, points),
            .. RequestRows.Of(60, [1, 2, 3, 4], read, [Qualifier.All]),
        ];
        return new(rules, []);
    }
}
