using Dnp3Outstation.Meters.PointLists;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>The points that are served when neither a device nor a list is named: a plain three-phase meter.</summary>
internal static class BuiltInList
{
    public const string Title = "built-in list";

    private static readonly string[][] Rows =
    [
        ["type", "name", "class", "deadband"],
        ["binary", "input.1", "1", ""],
        ["binary", "input.2", "1", ""],
        ["binary", "input.3", "1", ""],
        ["binary", "input.4", "1", ""],
        ["analog", "voltage.l1", "2", "2"],
        ["analog", "voltage.l2", "2", "2"],
        ["analog", "voltage.l3", "2", "2"],
        ["analog", "current.l1", "2", "0.25"],
        ["analog", "current.l2", "2", "0.25"],
        ["analog", "current.l3", "2", "0.25"],
        ["analog", "power.active.total", "2", "150"],
        ["analog", "power.reactive.total", "2", "150"],
        ["analog", "power.apparent.total", "2", "150"],
        ["analog", "power-factor.total", "2", "0.02"],
        ["analog", "frequency", "2", "0.05"],
        ["counter", "energy.active.import", "3", "100"],
        ["counter", "energy.active.export", "3", "100"],
        ["counter", "energy.reactive.import", "3", "100"],
        ["counter", "energy.reactive.export", "3", "100"],
        ["binary output", "relay.1", "1", ""],
        ["binary output", "relay.2", "1", ""],
        ["analog output", "setpoint.1", "2", ""],
    ];

    public static PointList Create() => PointList.FromRows(Rows, Title);
}
