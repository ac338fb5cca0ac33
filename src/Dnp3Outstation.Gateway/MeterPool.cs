using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Gateway.Sites;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Backends.SunSpec;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;

namespace Dnp3Outstation.Gateway;

/// <summary>
/// Makes the meters that settings describe, for use without an outstation. Equal settings give the same meter, and the meters on a
/// Modbus line have one client. Nothing is opened until it is used. Use it from one thread at a time.
/// </summary>
public sealed class MeterPool : IAsyncDisposable
{
    private const int ImeUnit = 255;

    private readonly GatewayOptions _options;
    private readonly StandardInput _input;
    private readonly Generation<object, GatewayMeter> _meters;
    private readonly Generation<string, GatewayModbusLine> _lines;

    /// <summary>Creates an empty pool.</summary>
    public MeterPool(GatewayOptions? options = null)
        : this(options ??= new(), new(options), null)
    {
    }

    /// <summary>Creates a pool that takes over whatever it has in common with the previous one.</summary>
    internal MeterPool(GatewayOptions options, StandardInput input, MeterPool? previous)
    {
        _options = options;
        _input = input;
        _meters = new(previous?._meters);
        _lines = new(previous?._lines);
        Profiles = new(options.LoggerFactory.CreateLogger(GatewayLog.Category), previous?.Profiles);
    }

    internal ProfileLoader Profiles { get; }

    /// <summary>The meter of one item of the configuration.</summary>
    /// <exception cref="SettingsException">The settings lack something that the meter needs.</exception>
    /// <exception cref="PointListException">The register map cannot be read, or has faults.</exception>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public GatewayMeter GetMeter(OutstationSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        var meter = settings.Section.Meter;
        var kind = settings.MeterKind;
        return meter.Kind switch
        {
            MeterKind.Stdin => _meters.Get(meter.Kind, () => new(kind, _input.Meter)),
            MeterKind.Modbus => GetModbusMeter(settings),
            MeterKind.Ime => GetImeMeter(settings),
            MeterKind.Sunspec => GetSunSpecMeter(settings),
            MeterKind.Application => GetApplicationMeter(kind, meter.Backend),
            _ => _meters.Get(meter.Simulated, () => new(kind, new SimulatedMeter(meter.Simulated))),
        };
    }

    /// <summary>The Modbus line of one item of the configuration.</summary>
    /// <exception cref="SettingsException">It has none, or another item gives the line other settings.</exception>
    /// <exception cref="FormatException">The setting is not a line.</exception>
    private GatewayModbusLine GetLine(OutstationSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        var modbus = settings.Section.Meter.Modbus;
        var text = modbus.Line ?? throw new SettingsException(
            $"The {settings.MeterKind} meter needs a line: give --modbus tcp:HOST:PORT, rtu:PATH or rtu-tcp:HOST:PORT.");
        var name = text.Split(',')[0];
        var line = _lines.Get(name, Create, Fits);
        return Fits(line)
            ? line
            : throw new SettingsException($"The Modbus line {name} is given twice with different settings. Give it once, at the top.");

        bool Fits(GatewayModbusLine known) => known.Name == text && known.Serial == modbus.Serial;

        GatewayModbusLine Create() => new(text, modbus.Serial, new(
            ModbusEndpoint.Parse(text, modbus.Serial),
            _options.TimeProvider,
            _options.LoggerFactory.CreateLogger("Dnp3Outstation.Modbus")));
    }

    /// <summary>Closes the Modbus lines.</summary>
    public ValueTask DisposeAsync() => DisposeExceptAsync(null);

    internal IEnumerable<GatewayModbusLine> LinesNotIn(MeterPool? other) => _lines.Values.Except(other?._lines.Values ?? []);

    internal async ValueTask DisposeExceptAsync(MeterPool? inUse)
    {
        foreach (var line in LinesNotIn(inUse))
        {
            await line.Client.DisposeAsync().ConfigureAwait(false);
        }
    }

    private GatewayMeter GetModbusMeter(OutstationSettings settings)
    {
        var device = settings.Section.Device;
        var modbus = settings.Section.Meter.Modbus;
        var line = GetLine(settings);
        var path = modbus.Registers ?? device.Points
            ?? throw new SettingsException("The modbus meter needs a register map: give --registers, or --points with an address column.");
        var map = Profiles.Load(path, device, ListUse.Map);
        return _meters.Get((line, modbus.Fingerprint, map), () =>
            new(settings.MeterKind, new ModbusMeter(map, line.Client, modbus.Options) { WarnsOfMismatches = false })
            {
                Line = line,
                Unit = modbus.Options.Unit,
                Map = map,
                Probe = new(map, line.Client, modbus.Options),
            });
    }

    private GatewayMeter GetImeMeter(OutstationSettings settings)
    {
        var modbus = settings.Section.Meter.Modbus;
        if (modbus.Registers is not null)
        {
            throw new SettingsException("The ime meter knows its registers. Leave out --registers, or give --meter modbus.");
        }

        var line = GetLine(settings);
        var unit = modbus.Unit ?? ImeUnit;
        var timing = modbus.Options.UnitTiming.GetValueOrDefault(unit, modbus.Options.Timing);
        return _meters.Get((line, modbus.Fingerprint, settings.Ime), () =>
            new(settings.MeterKind, new ImeMeter(new(line.Client, unit, timing), settings.Ime)) { Line = line, Unit = unit });
    }

    private GatewayMeter GetSunSpecMeter(OutstationSettings settings)
    {
        var modbus = settings.Section.Meter.Modbus;
        if (modbus.Registers is not null)
        {
            throw new SettingsException("The sunspec meter finds its registers. Leave out --registers, or give --meter modbus.");
        }

        var line = GetLine(settings);
        var unit = modbus.Options.Unit;
        var timing = modbus.Options.UnitTiming.GetValueOrDefault(unit, modbus.Options.Timing);
        var options = settings.Section.Meter.SunSpec
            with
        { Interval = modbus.Options.Interval, MaxRegisters = modbus.Options.MaxRegisters };
        return _meters.Get((line, modbus.Fingerprint, options), () =>
            new(settings.MeterKind, new SunSpecMeter(line.Client.GetUnit(unit, timing), options)) { Line = line, Unit = unit });
    }

    private GatewayMeter GetApplicationMeter(string kind, string? name)
    {
        if (name is null)
        {
            throw new SettingsException("The application meter needs the setting backend: the name of the program's backend.");
        }

        var backend = _options.FindBackend?.Invoke(name)
            ?? throw new SettingsException($"backend is '{name}', but this program has no backend of that name.");
        return _meters.Get(backend, () => new(kind, backend));
    }
}
