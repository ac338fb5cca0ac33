using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Serial;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>modbus</c> section, for the <c>modbus</c>, <c>ime</c> and <c>sunspec</c> meters.</summary>
internal sealed record ModbusSection
{
    public string? Line { get; init; }

    public SerialSettings Serial { get; init; } = new();

    /// <summary>Null leaves it to the meter.</summary>
    public int? Unit { get; init; }

    public string? Registers { get; init; }

    public ModbusMeterOptions Options { get; init; } = new();

    /// <summary>Equal for two sections with the same settings.</summary>
    public string Fingerprint { get; init; } = "";

    public static ModbusSection Read(Settings s, ModbusSection current)
    {
        s.Advise("The host and the port go together in line, as in \"tcp:192.0.2.7:502\".", "port", "host", "ip");
        var o = current.Options;
        var section = new ModbusSection
        {
            Line = s.WithMain("line").Find("line", Text, "The connection: `tcp:HOST:PORT`, `rtu-tcp:HOST:PORT` or `rtu:PATH`. A serial "
                + "port can have its format, as in `rtu:COM3,19200,8E1`."),
            Unit = s.Get("unit", null, Integer(0, 255), "The Modbus unit ID, for rows that give none. By default 1, or 255 for `ime`."),
            Registers = s.Find("registers", FilePath, "The register map. Without one, the point list must name the registers."),
        };
        var timing = Timing(s, o.Timing);
        return section with
        {
            Options = o with
            {
                Unit = section.Unit ?? o.Unit,
                Timing = timing,
                Interval = s.Get("interval", o.Interval, Duration, "The poll interval of each unit."),
                MaxGap = s.Get("maxGap", o.MaxGap, Whole,
                    "How many unmapped addresses one read may span, to join two blocks of registers."),
                MaxRegisters = s.Get("maxRegisters", o.MaxRegisters, Whole, "The maximum number of registers in one read."),
                AlwaysWriteMultiple = s.Get(
                    "alwaysWriteMultiple", o.AlwaysWriteMultiple, YesOrNo, "Writes with functions 15 and 16, for units that lack 5 and 6."),
                UnitTiming = s.Dictionary("units", Integer(0, 255), timing, Timing,
                    "Timing for one unit. KEY is its unit ID.") ?? o.UnitTiming,
            },
            Serial = s.Section("serial", current.Serial, SerialSection.ReadLine, "The settings of an `rtu:` line."),
            Fingerprint = s.Fingerprint,
        };
    }

    private static ModbusUnitOptions Timing(Settings s, ModbusUnitOptions o) => o with
    {
        Timeout = s.Get("timeout", o.Timeout, Duration, "The response timeout."),
        Retries = s.Get("retries", o.Retries, Whole, "How many times a failed read is repeated. Writes are never repeated."),
        Pause = s.Get("pause", o.Pause, Duration, "The minimum idle time before each request, for a unit that needs one."),
        MaxBackOff = s.Get("maxBackOff", o.MaxBackOff, Duration,
            "The maximum delay between attempts to read a unit that has stopped answering."),
    };
}
