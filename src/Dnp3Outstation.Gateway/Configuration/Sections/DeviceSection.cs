using System.Globalization;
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

internal enum PointsMode
{
    Override,
    Replace,
}

/// <summary>How an outstation's points look: like a device, as a list says, or both. With neither, the built-in list is served.</summary>
internal sealed record DeviceSection(DeviceKind? Kind, string? Points, ListSection List, DemandOptions Demand)
{
    /// <summary>Makes the device's profile. Null for a point list.</summary>
    public Func<ProfileChanges, MeterProfile>? Create { get; init; }

    /// <summary>All but the list, which has yet to be read.</summary>
    public required ProfileChanges Changes { get; init; }

    /// <summary>Equal for two devices or lists with the same settings and files.</summary>
    public required string Fingerprint { get; init; }

    /// <summary>Equal for two <see cref="List"/> sections with the same settings.</summary>
    public required string ListFingerprint { get; init; }

    private static Kind<(Quantity Quantity, double Value)> Constant => OfValue<(Quantity, double)>(
        "QUANTITY=VALUE",
        "a quantity and its value, such as current.n=0",
        text => text.Split('=', StringSplitOptions.TrimEntries) is [[_, ..] name, var number]
            && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? (Quantity.TryParse(name, out var standard) ? standard : name, value)
            : null,
        each => string.Create(CultureInfo.InvariantCulture, $"{each.Item1}={each.Item2}"));

    public static DeviceSection Read(Settings s)
    {
        var before = s.Fingerprint;
        var kind = s.Get("device", null, Choice<DeviceKind>(), "The meter to emulate.");
        var points = s.Find("points", FilePath, "A point list file. Together with `device`, it changes that device's points.");
        var mode = s.Get(
            "pointsMode", null, Choice<PointsMode>(), "With both `device` and `points`: `override` changes only the listed points, and "
                + "`replace` drops the device's other inputs.");
        if (mode is null && !s.AreEquallyStrong("device", "points"))
        {
            (kind, points) = s.Stronger("device", "points") == "device" ? (kind, null) : ((DeviceKind?)null, points);
        }

        s.Concerns(kind is not null && points is not null, "a device together with a point list", "pointsMode");
        var changes = new ProfileChanges
        {
            ReplacesInputs = mode == PointsMode.Replace && kind is not null && points is not null,
            Constants = s.List("constants", [], Constant,
                "Fixed values, in base units, for quantities that the meter lacks, such as `current.n=0`.")
                .GroupBy(each => each.Quantity).ToDictionary(same => same.Key, same => same.Last().Value),
            PowerFactorSign = s.Get(
                "powerFactorSign", null, Choice<PowerFactorSign>(),
                "The sign convention of every power factor. By default, the device's own."),
        };
        var beforeList = s.Fingerprint;
        var list = s.Section("list", ListSection.Default, ListSection.Read,
            "How to read a point list or a register map, where the file itself does not say.");
        var listFingerprint = s.FingerprintSince(beforeList);
        var demand = s.Section("demand", DemandOptions.Default, ReadDemand,
            "The periods of the demands that the outstation calculates when the meter does not supply them.");
        var maxsys = MaxsysSection.Read(s, new());
        var pm8000 = s.Section("pm8000", new Pm8000Options(), Pm8000Section.Read, "The set-up of a PM8000.");
        var pm172eh = s.Section("pm172eh", new Pm172ehOptions(), Pm172ehSection.Read, "The hardware options and set-up of a PM172EH.");
        s.Concerns(kind == DeviceKind.Maxsys, "the device maxsys", MaxsysSection.Keys);
        s.Concerns(kind == DeviceKind.Pm8000, "the device pm8000", "pm8000");
        s.Concerns(kind == DeviceKind.Pm172eh, "the device pm172eh", "pm172eh");
        s.Concerns(kind != DeviceKind.Pm172eh, "devices other than pm172eh, whose set-up registers give its periods", "demand");
        return new(kind, points, list, demand)
        {
            Fingerprint = s.FingerprintSince(before),
            ListFingerprint = listFingerprint,
            Changes = changes,
            Create = kind switch
            {
                DeviceKind.Maxsys => own => new MaxsysProfile(maxsys) { Demand = demand, Changes = own },
                DeviceKind.Pm8000 => own => new Pm8000Profile(pm8000) { Demand = demand, Changes = own },
                DeviceKind.Zmp8800 => own => new Zmp8800Profile { Demand = demand, Changes = own },
                DeviceKind.Pm172eh => own => new Pm172ehProfile(pm172eh) { Changes = own },
                DeviceKind.Ime => own => new ImeProfile { Demand = demand, Changes = own },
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
