using System.Collections.Frozen;
using static Dnp3Outstation.Meters.Profiles.Pm172eh.SetupRegister;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>Every set-up register: index, name, factory value and range.</summary>
internal static class SetupRegisters
{
    private const int Word = ushort.MaxValue;

    // Tables 3-18, 3-25 and 3-32.
    private static readonly int[] OutputParameters =
    [
        0, 3072, 3073, 3074, 3075, 3076, 3077, 3840, 3841, 3842, 3843, 3844, 3845, 4098, 4352, 4353, 4354, 4355, 4356, 4357,
        5120, 5121, 5122, 5123, 5124, 5125, 5377, 5378, 5647, 5648, 5649, 5658, 5659,
    ];

    private static readonly int[] PulsingParameters = [0, 1, 2, 4, 5, 6, 7];

    private static readonly int[] Class0Objects =
    [
        0, 0x0101, 0x0102, 0x0A01, 0x0A02, 0x1401, 0x1402, 0x1405, 0x1406, 0x1501, 0x1502, 0x1505, 0x1506, 0x1509, 0x150A,
        0x1E01, 0x1E02, 0x1E03, 0x1E04, 0x2801, 0x2802,
    ];

    private static readonly (int Code, int Start, int Count)[] FactoryClass0 =
        [(0x1E04, 0, 32), (0x2801, 0, 3), (0x0101, 0, 2), (0x0101, 16, 2)];

    public static IReadOnlyList<SetupRegister> All { get; } =
    [
        .. Basic(),
        .. DnpOptions(),
        .. Port(new(1)),
        .. Port(new(2)),
        .. UserOptions(),
        .. Inputs(),
        .. Repeat(Ao.AnalogChannels, "analogOutput", Channel),
        .. Repeat(Ao.ExpanderChannels, "expander", Channel),
        .. Repeat(Ao.PulsingRelays, "relay", PulsingRelay),
        .. Repeat(Ao.PulseCounters, "counter", PulseCounter),
        .. Repeat(Ao.Setpoints, "setpoint", EventDefinition),
        .. Repeat(Ao.Class0Groups, "class0Group", Class0Group),
    ];

    public static FrozenDictionary<int, SetupRegister> ByIndex { get; } = All.ToFrozenDictionary(register => register.Index);

    // Table 3-2.
    private static SetupRegister[] Basic() =>
    [
        new(Ao.WiringMode, "wiringMode", (int)Wiring.Wye4LN3, 0, 6),
        new(Ao.PtRatio, "ptRatioTenths", 10, 10, 65000),
        new(Ao.CtPrimary, "ctPrimary", 5, 1, 10000),
        OneOf(Ao.PowerDemandPeriod, "powerDemandMinutes", 15, 1, 2, 5, 10, 15, 20, 30, 60, Setup.ExternalSynchronization),
        new(Ao.VoltAmpereDemandPeriod, "voltAmpereDemandSeconds", 900, 0, 1800),
        OneOf(5, "averagingBuffer", 8, 8, 16, 32),
        new(Ao.ResetEnabled, "resetEnabled", 1, 0, 1),
        Reserved(7),
        new(Ao.DemandPeriods, "demandPeriods", 1, 1, 15),
        Reserved(9),
        Reserved(10),
        OneOf(11, "nominalFrequency", 50, 50, 60),
        new(Ao.MaximumLoadCurrent, "maximumLoadCurrent", 0, 0, 10000),
    ];

    // Table 3-8.
    private static SetupRegister[] DnpOptions() =>
    [
        new(Ao.BinaryVariation, "binaryVariationCode", 0, 0, 1),
        new(Ao.BinaryEventVariation, "binaryEventVariationCode", 1, 0, 1),
        new(Ao.CounterVariation, "counterVariationCode", 3, 0, 3),
        new(Ao.FrozenVariation, "frozenVariationCode", 4, 0, 5),
        new(36, "reserved36", 0, 0, Word),
        new(Ao.CounterEventVariation, "counterEventVariationCode", 2, 0, 3),
        new(Ao.AnalogVariation, "analogVariationCode", 3, 0, 3),
        new(39, "reserved39", 0, 0, Word),
        new(40, "reserved40", 0, 0, Word),
        new(Ao.AnalogEventVariation, "analogEventVariationCode", 2, 0, 3),
        Reserved(42),
        Reserved(43),
        new(Ao.Scaling, "scaling", 1, 0, 1),
        new(Ao.MappedAnalogs, "mappedAnalogs", 32, 0, 32),
        new(Ao.MappedBinaries, "mappedBinaries", 0, 0, 32),
        new(Ao.MappedCounters, "mappedCounters", 0, 0, 32),
        new(Ao.SelectTimeout, "selectTimeoutSeconds", 10, 2, 30),
        new(Ao.FragmentInterval, "fragmentIntervalMilliseconds", 50, 50, 500),
        Reserved(50),
        Reserved(51),
        Reserved(52),
        new(Ao.TimeSyncPeriod, "timeSyncSeconds", 86400, 1, 86400),
    ];

    // Table 3-6.
    private static IEnumerable<SetupRegister> Port(PortRegisters port)
    {
        var name = $"port{port.Number}";
        yield return OneOf(port.Protocol, name + "Protocol", PortRegisters.Dnp3, 0, 1, PortRegisters.Dnp3);
        yield return new(port.Interface, name + "Interface", port.HasModemLines ? 0 : 2, port.HasModemLines ? 0 : 1, 2);
        yield return new(port.Address, name + "Address", 10, 0, 255);
        yield return new(port.BaudRate, name + "BaudCode", 6, 0, 7);
        yield return new(port.DataFormat, name + "DataFormat", 1, 1, 2);
        yield return port.HasModemLines ? new(port.FlowControl, name + "FlowControl", 0, 0, 2) : Reserved(port.FlowControl);
        if (port.HasModemLines)
        {
            yield return new(port.RtsControl, name + "RtsControl", 0, 0, 2);
        }
    }

    // Table 3-3.
    private static SetupRegister[] UserOptions() =>
    [
        new(92, "powerCalculationMode", 0, 0, 1),
        new(Ao.EnergyRoll, "energyRollCode", 5, 0, 5),
        new(Ao.PhaseEnergies, "phaseEnergies", 1, 0, 1),
        new(Ao.AnalogOutputOption, "analogOutputOption", 0, 0, 4),
        new(Ao.ExpanderOption, "expanderOption", 0, 0, 4),
        new(Ao.Battery, "battery", 0, 0, 1),
    ];

    // Table 3-21.
    private static SetupRegister[] Inputs() =>
    [
        new(Ao.StatusInputs, "statusInputs", Setup.BothInputs, 0, Word) { IgnoresWrites = true },
        new(Ao.PulseInputs, "pulseInputs", 0, 0, Setup.BothInputs),
        new(132, "unused132", 0, 0, Word) { IgnoresWrites = true },
        new(Ao.SyncInputs, "syncInputs", 0, 0, Setup.BothInputs),
    ];

    // Tables 3-17 and 3-20.
    private static SetupRegister[] Channel(int at, string name, int group) =>
    [
        OneOf(at, name + "Parameter", 0, OutputParameters),
        new(at + 1, name + "ZeroScale", 0, int.MinValue, int.MaxValue),
        new(at + 2, name + "FullScale", 0, int.MinValue, int.MaxValue),
    ];

    // Table 3-24.
    private static SetupRegister[] PulsingRelay(int at, string name, int group) =>
        [OneOf(at, name + "PulsingParameter", 0, PulsingParameters), new(at + 1, name + "UnitsPerPulse", 0, 0, 9999)];

    // Table 3-28.
    private static SetupRegister[] PulseCounter(int at, string name, int group) =>
        [new(at, name + "Input", 0, 0, 2), new(at + 1, name + "UnitsPerPulse", 1, 1, 9999)];

    // Table 3-9.
    private static SetupRegister[] EventDefinition(int at, string name, int group) =>
    [
        new(at, name + "Point", group, 0, Word),
        new(at + 1, name + "Deadband", 0, int.MinValue, int.MaxValue),
        new(at + 2, name + "Control", Setpoint.AnalogObject, 0, 0x3FF),
    ];

    // Table 3-31.
    private static SetupRegister[] Class0Group(int at, string name, int group)
    {
        var (code, start, count) = FactoryClass0.ElementAtOrDefault(group);
        return
        [
            OneOf(at, name + "Object", code, Class0Objects),
            new(at + 1, name + "Start", start, 0, Word),
            new(at + 2, name + "Count", count, 0, Word),
        ];
    }

    private static SetupRegister Reserved(int index) => new(index, $"reserved{index}", Word, Word, Word);

    private static IEnumerable<SetupRegister> Repeat(Ao.Block block, string name, Func<int, string, int, SetupRegister[]> registers) =>
        Enumerable.Range(0, block.Count).SelectMany(group => registers(block.Start(group), $"{name}{group + 1}", group));
}
