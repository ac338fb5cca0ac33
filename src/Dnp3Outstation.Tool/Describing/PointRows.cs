using System.Globalization;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Tool.Output;

namespace Dnp3Outstation.Tool.Describing;

/// <summary>An outstation's points as one master sees them.</summary>
internal sealed class PointRows(ProfileMap map, Outstation outstation)
{
    private readonly OutstationOptions _options = outstation.Options;
    private readonly MasterOptions _master = outstation.Masters[0];

    public TextTable Create() => new(
        "Points",
        ["type", "index", "name", "quantity", "unit", "object", "class 0", "event class", "event object", "event rule", "controls"],
        [.. map.Points.Select(Row)])
    {
        FirstDetail = 3,
        HasSections = true,
    };

    /// <summary>The same table, followed by any columns that it needs to load again as an equal list.</summary>
    public TextTable CreateAsList()
    {
        var table = Create();
        var details = map.Points.Select(point => ListDetails.Of(map, point, Meaning(point))).ToList();
        string[] further = [.. details.SelectMany(cells => cells.Keys).Distinct().Order(StringComparer.Ordinal)];
        var rows = table.Rows.Zip(details, (row, cells) => (string[])[.. row, .. further.Select(key => cells.GetValueOrDefault(key, ""))]);
        return table with { Headings = [.. table.Headings, .. further], Rows = [.. rows] };
    }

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
        var reported = _options.SubsetLevel.Apply(point.Type, point.Options);
        var eventClass = kind.ClassOf(reported);
        var makesEvents = eventClass != EventClass.None && _master.Events.CapacityByType?.GetValueOrDefault(point.Type, 1) != 0;
        var isReadable = _options.Requests.Rules.Any(rule => rule.Group == kind.StaticGroup && rule.Functions.Contains(FunctionCode.Read));
        var controls = point.Type switch { PointType.BinaryOutput => "g12v1", PointType.AnalogOutput => "g41", _ => null };
        return
        [
            Kinds.Hyphenate($"{point.Type}").Replace('-', ' '),
            $"{point.Index}",
            point.Name ?? "",
            source?.Quantity is { Standard: not null } quantity ? quantity.Name : "",
            Unit(point, source),
            isReadable ? Object(kind.StaticGroup, kind.VariationOf(reported)) : "",
            Class0(point, kind),
            makesEvents ? $"{(int)eventClass}" : "",
            makesEvents ? Object(kind.EventGroup, kind.EventVariationOf(reported)) : "",
            makesEvents && source?.MakesEvents != false ? Rule(point) : "",
            controls is null ? "" : point.Options.RequireSelect ? $"{controls} after a select" : controls,
        ];
    }

    /// <summary>What a count is worth in the object that the row names.</summary>
    private PointDescription Meaning(Point point)
    {
        var kind = PointKind.Of(point.Type);
        var variation = VariationIn(kind.StaticGroup, kind.VariationOf(_options.SubsetLevel.Apply(point.Type, point.Options)));
        var meaning = outstation.Describe(point) ?? new();
        return point is AnalogInput ? meaning.InVariation(variation, point.Options) : meaning;
    }

    private string Unit(Point point, PointSource? source)
    {
        var meaning = Meaning(point);
        var isRescaled = meaning != (outstation.Describe(point) ?? meaning);
        return isRescaled ? $"{Number(meaning.ScaleFactor)} {meaning.Unit}".TrimEnd() : source?.Unit ?? "";
    }

    private int VariationIn(int group, int own) => _master.DefaultVariations?.GetValueOrDefault(group) is > 0 and var chosen ? chosen : own;

    // An octet string's variation is its length.
    private string Object(int group, int own) => VariationIn(group, own) is > 0 and var number ? $"g{group}v{number}" : $"g{group}";

    private string Class0(Point point, PointKind kind)
    {
        if (_options.Class0 is not { } ranges)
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
