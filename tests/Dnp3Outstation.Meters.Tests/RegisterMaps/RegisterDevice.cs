using System.Collections.Concurrent;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>A Modbus unit that holds registers, and refuses the addresses that it lacks.</summary>
internal sealed class RegisterDevice
{
    private readonly ConcurrentDictionary<(int Function, int Address), ushort> _registers = [];

    /// <summary>The function of every request.</summary>
    public ConcurrentQueue<int> Functions { get; } = [];

    /// <summary>Is called with a read's first address, once its reply is fixed.</summary>
    public Action<int> AfterRead { get; set; } = _ => { };

    public RegisterDevice Hold(int address, params ushort[] registers) => Put(3, address, registers);

    public RegisterDevice Put(int function, int address, params ushort[] registers)
    {
        for (var n = 0; n < registers.Length; n++)
        {
            _registers[(function, address + n)] = registers[n];
        }

        return this;
    }

    public ModbusEndpoint Endpoint() => new Wire(request =>
    {
        var (function, first, count) = (request[1], (request[2] << 8) | request[3], (request[4] << 8) | request[5]);
        Functions.Enqueue(function);
        var keys = Enumerable.Range(first, count).Select(address => ((int)function, address)).ToList();
        var reply = count > 0 && keys.TrueForAll(_registers.ContainsKey)
            ? $"01 {function:X2} {2 * count:X2} {string.Concat(keys.Select(key => $"{_registers[key]:X4}"))}"
            : $"01 {function | 0x80:X2} 02";
        AfterRead(first);
        return Wire.Frame(reply);
    }).Endpoint();
}
