using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Meters.Profiles.Ime;
using Dnp3Outstation.Meters.Profiles.Maxsys;
using Dnp3Outstation.Meters.Profiles.Pm172eh;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Meters.Profiles.Zmp8800;
using Dnp3Outstation.Meters.Quantities;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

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

    /// <summary>Equal for two devices or lists with the same settings and files.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>Equal for two <see cref="List"/> sections with the same settings.</summary>
    public required string ListFingerprint { get; init; }

    public static DeviceSection Read(Settings s)
    {
        var before = s.Fingerprint;
        var kind = s.Get("device", null, Choice<DeviceKind>(), "The meter that the outstation looks like.");
        var points = s.Find("points", FilePath, "A point list, in place of a device.");
        (kind, points) = s.Stronger("device", "points") == "device" ? (kind, null) : ((DeviceKind?)null, points);
        var beforeList = s.Fingerprint;
        var list = s.Section("list", ListSection.Default, ListSection.Read, "What a point list or a register map leaves open.");
        var listFingerprint = s.FingerprintSince(beforeList);
        var demand = s.Section("demand", DemandOptions.Default, ReadDemand, "The periods of demands that the meter does not supply.");
        var maxsys = MaxsysSection.Read(s, new());
        var pm8000 = s.Section("pm8000", new Pm8000Options(), Pm8000Section.Read, "The set-up of a PM8000.");
        var pm172eh = s.Section("pm172eh", new Pm172ehOptions(), Pm172ehSection.Read, "How a PM172EH was built and set up.");
        s.Concerns(kind == DeviceKind.Maxsys, "the device maxsys", MaxsysSection.Keys);
        s.Concerns(kind == DeviceKind.Pm8000, "the device pm8000", "pm8000");
        s.Concerns(kind == DeviceKind.Pm172eh, "the device pm172eh", "pm172eh");
        s.Concerns(kind != DeviceKind.Pm172eh, "devices other than pm172eh, whose set-up registers give its periods", "demand");
        return new(kind, points, list, demand)
        {
            Fingerprint = s.FingerprintSince(before),
            ListFingerprint = listFingerprint,
            Create = kind switch
            {
                DeviceKind.Maxsys => () => new MaxsysProfile(maxsys) { Demand = demand },
                DeviceKind.Pm8000 => () => new Pm8000Profile(pm8000) { Demand = demand },
                DeviceKind.Zmp8800 => () => new Zmp8800Profile { Demand = demand },
                DeviceKind.Pm172eh => () => new Pm172ehProfile(pm172eh),
                DeviceKind.Ime => () => new ImeProfile { Demand = demand },
                _ => null,
            },
        };
    }

    private static DemandOptions ReadDemand(Settings s, DemandOptions o) => o with
    {
        Period = s.WithMain("period").Get("period", o.Period, Duration, "The period of power demands."),
        Periods = s.Get("periods", o.Periods, Whole, "How many periods a sliding demand spans."),
        VoltAmperePeriod = s.Get("voltAmperePeriod", o.VoltAmperePeriod, Duration, "The period of volt and ampere demands."),
    };
}
