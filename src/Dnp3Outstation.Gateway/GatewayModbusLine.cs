using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Gateway;

/// <summary>A Modbus connection or serial line, which all the meters on it share.</summary>
public sealed class GatewayModbusLine
{
    internal GatewayModbusLine(string name, SerialSettings serial, ModbusClient client)
    {
        Name = name;
        Serial = serial;
        Client = client;
    }

    /// <summary>The setting <c>modbus.line</c>, such as <c>rtu:/dev/ttyUSB0,19200</c>.</summary>
    public string Name { get; }

    /// <summary>The line's client. Whoever made the line disposes of it.</summary>
    public ModbusClient Client { get; }

    internal SerialSettings Serial { get; }
}
