using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Probing;

namespace Dnp3Outstation.Gateway;

/// <summary>A source of values, which all the outstations that describe it share.</summary>
public sealed class GatewayMeter
{
    internal GatewayMeter(string kind, IMeterBackend backend)
    {
        Kind = kind;
        Backend = backend;
    }

    /// <summary>The setting <c>meter</c>, such as <c>modbus</c>.</summary>
    public string Kind { get; }

    /// <summary>The backend itself.</summary>
    public IMeterBackend Backend { get; }

    /// <summary>Its Modbus line, or null.</summary>
    public GatewayModbusLine? Line { get; internal init; }

    /// <summary>Its Modbus address, or null. Rows of a register map may name others.</summary>
    public int? Unit { get; internal init; }

    /// <summary>Its register map, or null.</summary>
    public PointList? Map { get; internal init; }

    /// <summary>Reads the live meter once with <see cref="Map"/>, to check the map. Null if there is no map.</summary>
    public RegisterProbe? Probe { get; internal init; }
}
