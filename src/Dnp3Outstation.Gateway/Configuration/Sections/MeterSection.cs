using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Backends.SunSpec;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

internal enum MeterKind
{
    Simulated,
    Stdin,
    Modbus,
    Ime,
    Sunspec,
    Application,
}

/// <summary>Where an outstation's values come from.</summary>
internal sealed record MeterSection(MeterKind Kind, SimulatedMeterOptions Simulated, ModbusSection Modbus, ImeOptions? Ime)
{
    /// <summary>The name of the program's own backend.</summary>
    public string? Backend { get; init; }

    public SunSpecOptions SunSpec { get; init; } = new();

    public static MeterSection Read(Settings s, DeviceKind? device)
    {
        var chosen = s.Get(
            "meter", null, Choice<MeterKind>(),
            "The source of the values. The default is `simulated`, unless `modbus` or `backend` is given.");
        var backend = s.Find("backend", Text, "In a program that embeds the gateway, the name of its own meter backend.");
        var simulated = s.Section("simulated", new SimulatedMeterOptions(), ReadSimulated, "The load that the simulated meter measures.");
        var modbus = s.Section("modbus", new ModbusSection(), ModbusSection.Read, "The Modbus line, and how its units are polled.");

        // The default options look up the machine's time zone, which only this meter needs.
        var ime = s.Section<ImeOptions?>("ime", null, (section, _) => ReadIme(section, new()), "The IME memory module.");
        var sunSpec = s.Section("sunspec", new SunSpecOptions(), SunSpecSection.Read, "A SunSpec meter or inverter.");

        // Whoever names a real meter must never get simulated values by leaving out a word.
        var kind = chosen ?? (backend is not null ? MeterKind.Application
            : modbus is { Line: null, Registers: null } ? MeterKind.Simulated
            : device == DeviceKind.Ime && modbus.Registers is null ? MeterKind.Ime
            : MeterKind.Modbus);
        s.Concerns(kind == MeterKind.Simulated, "the simulated meter", "simulated");
        s.Concerns(kind is MeterKind.Modbus or MeterKind.Ime or MeterKind.Sunspec, "the modbus, ime and sunspec meters", "modbus");
        s.Concerns(kind == MeterKind.Sunspec, "the sunspec meter", "sunspec");
        s.Concerns(kind == MeterKind.Ime, "the ime meter", "ime");
        s.Concerns(kind == MeterKind.Application, "the application meter", "backend");
        return new(kind, simulated, modbus, ime) { Backend = backend, SunSpec = sunSpec };
    }

    private static SimulatedMeterOptions ReadSimulated(Settings s, SimulatedMeterOptions o) => o with
    {
        Seed = s.Get("seed", o.Seed, Whole, "The random seed. The same seed gives the same sequence of values."),
        Voltage = s.Get("voltage", o.Voltage, Number, "The nominal line-to-neutral voltage, in V."),
        Current = s.Get("current", o.Current, Number, "The mean phase current, in A."),
        Frequency = s.Get("frequency", o.Frequency, Number, "The nominal frequency, in Hz."),
        Interval = s.Get("interval", o.Interval, Duration, "How often the values change."),
    };

    private static ImeOptions ReadIme(Settings s, ImeOptions o) => o with
    {
        TimeZone = s.Get("timezone", o.TimeZone, Zone, "The zone of the module's clock; the machine's if not given."),
        Backfill = s.Get("backfill", o.Backfill, Duration.Or("all"),
            "How far back the logs are read on the first run, by the module's clock."),
        EnergyLog = s.Get("energyLog", o.EnergyLog, YesOrNo, "Sends the energy log's records as events."),
        RealTimeLog = s.Get("realTimeLog", o.RealTimeLog, YesOrNo, "Sends the real-time log's records as events."),
        AllowErase = s.Get("allowErase", o.AllowErase, YesOrNo,
            "Lets a master erase a log, or change the record type, which erases the real-time log."),
        PollInterval = s.Get("pollInterval", o.PollInterval, Duration, "The poll interval of the present values."),
        LiveBlock = s.Get("liveBlock", o.LiveBlock, YesOrNo,
            "Reads the meter's live values and ratios. If false, present values come from the newest log records."),
        Ratio = s.Get("ratio", o.Ratio, Number, "The CT ratio times the VT ratio (KTA x KTV). It overrides the meter's ratio registers."),
        PowerUnit = s.Get("powerUnit", o.PowerUnit, Number,
            "The W, var or VA in one count of power. By default it follows from the ratio."),
        EnergyUnit = s.Get("energyUnit", o.EnergyUnit, Number,
            "The Wh or varh in one count of energy. By default it follows from the ratio."),
        DistortionUnit = s.Get("distortionUnit", o.DistortionUnit, Number, "The percent in one logged count of harmonic distortion."),
        CounterUnit = s.Get("counterUnit", o.CounterUnit, Number, "The Wh or varh in one count of the DNP3 counters."),
    };
}
