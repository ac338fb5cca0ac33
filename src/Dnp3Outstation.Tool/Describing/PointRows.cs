using System.Globalization;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Describing;

/// <summary>An outstation's points as one master sees them.</summary>
internal sealed class PointRows(ProfileMap map, OutstationOptions options, MasterOptions master)
{
    public TextTable Create() => new(
        "Points",
        ["type", "index", "name", "quantity", "unit", "object", "class 0", "event class", "event object", "event rule", "controls"],
        [.. map.Points.Select(Row)])
    {
        FirstDetail = 3,
        HasSections = true,
    };

    private static string Number(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    private static string Rule(Point point) => point.Type is not (PointType.AnalogInput or PointType.AnalogOutput or PointType.Counter)
        ? ""
        : point.Options switch
        {
            { Rule: EventRule.OverThreshold } o => $"over {Number(o.Threshold)}, hysteresis {Number(o.Hysteresis)}",
            { Rule: EventRule.UnderThreshold } o => $"under {Number(o.Threshold)}, hysteresis {Number(o.Hysteresis)}",
            var o => $"deadband {Number(o.Deadband)}{(o.Rule == EventRule.PercentDeadband ? "%" : "")}",
        };

    private string[] Row(Point point)
    {
        var kind = PointKind.Of(point.Type);
        var source = map.SourceOf(point);
        var reported = options.SubsetLevel.Apply(point.Type, point.Options);
        var eventClass = kind.ClassOf(reported);
        var makesEvents = eventClass != EventClass.None && master.Events.CapacityByType?.GetValueOrDefault(point.Type, 1) != 0;
        var isReadable = options.Requests.Rules.Any(rule => rule.Group == kind.StaticGroup && rule.Functions.Contains(FunctionCode.Read));
        var controls = point.Type switch { PointType.BinaryOutput => "g12v1", PointType.AnalogOutput => "g41", _ => null };
        return
        [
            Kinds.Hyphenate($"{point.Type}").Replace('-', ' '),
            $"{point.Index}",
            point.Name ?? "",
            source?.Quantity is { Standard: not null } quantity ? quantity.Name : "",
            source?.Unit ?? "",
            isReadable ? Object(kind.StaticGroup, kind.VariationOf(reported)) : "",
            Class0(point, kind),
            makesEvents ? $"{(int)eventClass}" : "",
            makesEvents ? Object(kind.EventGroup, kind.EventVariationOf(reported)) : "",
            makesEvents && source?.MakesEvents != false ? Rule(point) : "",
            controls is null ? "" : point.Options.RequireSelect ? $"{controls} after a select" : controls,
        ];
    }

    // An octet string's variation is its length.
    private string Object(int group, int own) =>
        (master.DefaultVariations?.GetValueOrDefault(group) is > 0 and var chosen ? chosen : own) is > 0 and var number
            ? $"g{group}v{number}"
            : $"g{group}";

    private string Class0(Point point, PointKind kind)
    {
        if (options.Class0 is not { } ranges)
        {
            return point.Options.InClass0 ? "yes" : "no";
        }

        bool Has(Class0Range range) => range.Group == kind.StaticGroup && (uint)(point.Index.Value - range.Start.Value) < range.Count;

        return ranges.FirstOrDefault(Has) switch
        {
            { Count: 0 } => "no",
            { Variation: 0 } => "yes",
            var range => $"as g{range.Group}v{range.Variation}",
        };
    }
}
