using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Serial;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Gives one meter to all the outstations that describe the same one, and one client to all the meters on a Modbus line.</summary>
internal sealed class MeterPool(Func<Stream> openInput, TextWriter output, ILoggerFactory logs, ProfileLoader lists) : IAsyncDisposable
{
    private const int ImeUnit = 255;

    private readonly Dictionary<object, IMeterBackend> _meters = [];
    private readonly Dictionary<string, (string Text, SerialSettings Serial, ModbusClient Client)> _lines = [];
    private readonly TaskCompletionSource _inputReleased = new();

    public IMeterBackend Get(OutstationSection settings)
    {
        var (meter, device) = (settings.Meter, settings.Device);
        var modbus = meter.Modbus;
        var map = modbus.Registers ?? device.Points;
        return meter.Kind switch
        {
            MeterKind.Stdin =>
                Shared(meter.Kind, () => new TextMeter(new HeldInput(openInput, _inputReleased.Task), output)),
            MeterKind.Modbus => Shared((modbus.Fingerprint, map, device.List), () => CreateModbus(modbus, map, device.List)),
            MeterKind.Ime => Shared((modbus.Fingerprint, meter.Ime), () => CreateIme(modbus, meter.Ime)),
            _ => Shared(meter.Simulated, () => new SimulatedMeter(meter.Simulated)),
        };
    }

    public void ReleaseInput() => _inputReleased.TrySetResult();

    public async ValueTask DisposeAsync()
    {
        foreach (var line in _lines.Values)
        {
            await line.Client.DisposeAsync();
        }
    }

    private IMeterBackend Shared(object identity, Func<IMeterBackend> create) =>
        _meters.TryGetValue(identity, out var meter) ? meter : _meters[identity] = create();

    private ModbusMeter CreateModbus(ModbusSection modbus, string? map, ListSection list)
    {
        var client = ClientOf(modbus, "modbus");
        return map is null
            ? throw new SettingsException("The modbus meter needs a register map: give --registers, or --points with an address column.")
            : new(lists.Load(map, list), client, modbus.Options);
    }

    private ImeMeter CreateIme(ModbusSection modbus, ImeOptions? options)
    {
        var unit = modbus.Unit ?? ImeUnit;
        return modbus.Registers is null
            ? new(new(ClientOf(modbus, "ime"), unit, modbus.Options.UnitTiming.GetValueOrDefault(unit, modbus.Options.Timing)), options)
            : throw new SettingsException("The ime meter knows its registers. Leave out --registers, or give --meter modbus.");
    }

    private ModbusClient ClientOf(ModbusSection modbus, string meter)
    {
        var text = modbus.Line
            ?? throw new SettingsException($"The {meter} meter needs a line: give --modbus tcp:HOST:PORT, rtu:PATH or rtu-tcp:HOST:PORT.");
        var endpoint = ModbusEndpoint.Parse(text, modbus.Serial);
        var name = text.Split(',')[0];
        if (!_lines.TryGetValue(name, out var line))
        {
            _lines[name] = line = (text, modbus.Serial, new(endpoint, logger: logs.CreateLogger("Dnp3Outstation.Modbus")));
        }

        return (line.Text, line.Serial) == (text, modbus.Serial)
            ? line.Client
            : throw new SettingsException($"The Modbus line {name} is given twice with different settings. Give it once, at the top.");
    }
}
