using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Quantities;
using static Dnp3Outstation.Tool.Configuration.Kinds;

namespace Dnp3Outstation.Tool.Configuration.Sections;

internal enum DeviceKind
{
    Maxsys,
    Pm8000,
    Zmp8800,
    Pm172eh,
    Ime,
}

/// <summary>How an outstation's points look: like a device, or as a list says. With neither, the built-in list is served.</summary>
internal sealed record DeviceSection(DeviceKind? Kind, string? Points, ListSection List, DemandOptions Demand)
{
    /// <summary>Makes the device's profile. Null for a point list.</summary>
    public Func<MeterProfile>? Create { get; init; }

    public static DeviceSection Read(Settings s)
    {
        var kind = s.Get("device", null, Choice<DeviceKind>(), "The meter that the outstation looks like.");
        var points = s.Find("points", FilePath, "A point list, in place of a device.");
        (kind, points) = s.Stronger("device", "points") == "device" ? (kind, null) : ((DeviceKind?)null, points);
        var list = s.Section("list", ListSection.Default, ListSection.Read, "What a point list or a register map leaves open.");
        var demand = s.Section("demand", DemandOptions.Default, ReadDemand, "The periods of demands that the meter does not supply.");
        return new(kind, points, list, demand);
    }

    private static DemandOptions ReadDemand(Settings s, DemandOptions o) => o with
    {
        Period = s.WithMain("period").Get("period", o.Period, Duration, "The period of power demands."),
        Periods = s.Get("periods", o.Periods, Whole, "How many periods a sliding demand spans."),
        VoltAmperePeriod = s.Get("voltAmperePeriod", o.VoltAmperePeriod, Duration, "The period of volt and ampere demands."),
    };
}
