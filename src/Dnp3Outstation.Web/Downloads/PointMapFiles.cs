using System.Text;
using Dnp3Outstation.Describing;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Downloads;

/// <summary>An outstation's points as files, for whoever sets up the master.</summary>
internal static class PointMapFiles
{
    private static readonly string[] Headings = ["type", "index", "name", "unit", "scale", "offset", "object", "event class", "deadband"];

    public static Reply DeviceProfile(WatchedOutstation station, int master)
    {
        var options = new DeviceProfileOptions { Master = master };
        options = station.Group is { } group ? options with { DeviceName = group.Settings.Title } : options;
        return new("application/xml", DeviceProfileXml.Create(station.Outstation, options)) { FileName = "dnpDP.xml" };
    }

    public static Reply Csv(WatchedOutstation station, int master)
    {
        var outstation = station.Outstation;
        var lines = outstation.Points.Select(point => Row(outstation, point, master)).Prepend(Headings).Select(Dnp3Outstation.Csv.Line);

        // Without the byte order mark, Excel takes the file for the system's own code page.
        return new("text/csv; charset=utf-8", Encoding.UTF8.GetBytes($"\uFEFF{string.Join("\r\n", lines)}\r\n"))
        {
            FileName = $"outstation-{outstation.Address}-points.csv",
        };
    }

    private static string[] Row(Outstation outstation, Point point, int master)
    {
        var options = outstation.GetOptions(point);
        var kind = PointKind.Of(point.Type);

        // What a point is sent as while it is online, and not the variation with flags that stands in at present.
        var ranges = outstation.Options.Class0 ?? [];
        var inClass0 = ranges
            .FirstOrDefault(range => range.Group == kind.StaticGroup && (uint)(point.Index.Value - range.Start.Value) < range.Count);
        var variation = inClass0.Variation > 0 ? inClass0.Variation
            : outstation.Masters[master].DefaultVariations?.GetValueOrDefault(kind.StaticGroup) is > 0 and var chosen ? chosen
            : kind.VariationOf(outstation.Options.SubsetLevel.Apply(point.Type, options));
        var description = outstation.Describe(point) ?? new();
        var onWire = point is AnalogInput ? description.InVariation(variation, options) : description;
        var isNumber = point is Point<double> or Counter;
        var eventClass = kind.ClassOf(options);
        var deadband = options.Rule switch
        {
            EventRule.Deadband => Words.Number(Math.Abs(options.Deadband * description.ScaleFactor), 12),
            EventRule.PercentDeadband => $"{Words.Number(options.Deadband, 12)}%",
            _ => "",
        };
        return
        [
            Words.Sentence(point.Type).ToLowerInvariant(),
            $"{point.Index}",
            point.Name ?? "",
            description.Unit,
            isNumber ? Words.Number(onWire.ScaleFactor, 12) : "",
            isNumber ? Words.Number(onWire.ScaleOffset, 12) : "",
            variation > 0 ? $"g{kind.StaticGroup}v{variation}" : $"g{kind.StaticGroup}",
            eventClass == EventClass.None ? "" : $"{(int)eventClass}",
            isNumber && eventClass != EventClass.None ? deadband : "",
        ];
    }
}
