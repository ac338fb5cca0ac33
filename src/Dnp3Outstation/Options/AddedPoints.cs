using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>Widens a device's request table, so that masters reach the points that the application has added.</summary>
internal static class AddedPoints
{
    /// <summary>
    /// Accepts the standard requests for each type that only the application has points of. The device's own types stay as they are:
    /// a relay that takes only select before operate must not take a direct operate because another output was added.
    /// </summary>
    public static OutstationOptions WithRequestsFor(this OutstationOptions options, PointMap points, PointMap? device)
    {
        if (device is null || points.Count == device.Count || options.Requests == RequestTable.Standard)
        {
            return options;
        }

        var table = options.Requests;
        var types = points.Select(point => point.Type).Except(device.Select(point => point.Type)).ToList();
        var added = RequestTable.Standard.Rules
            .Where(rule => TypeOf(rule) is { } type && types.Contains(type))
            .Select(rule => new RequestRule(rule.Group, rule.Variation, [.. rule.Functions.Where(IsOffered)], rule.Qualifiers))
            .Where(rule => rule.Functions.Count > 0);
        return options with { Requests = new([.. table.Rules, .. added], [.. table.FunctionsWithoutObjects], limit: null) };

        // Assign class is of no use without its class objects.
        bool IsOffered(FunctionCode function) => function != FunctionCode.AssignClass || table.Accepts(function);
    }

    private static PointType? TypeOf(RequestRule rule) => rule.Group switch
    {
        Variations.RelayBlockGroup => PointType.BinaryOutput,
        Variations.AnalogBlockGroup => PointType.AnalogOutput,
        Variations.DeadbandGroup => PointType.AnalogInput,
        Variations.TimeGroup when rule.Variation != 4 => null,
        _ => PointKind.OfGroup(rule.Group)?.Owner,
    };
}
