using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Parsing;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// Gives the further columns that a point list needs to reproduce a point, beyond its name, quantity, unit, classes and variations.
/// </summary>
public static class ListDetails
{
    /// <summary>The cells, by heading, of a row that would serve the point in the same way. A cell that may be blank is left out.</summary>
    /// <param name="map">The point's map.</param>
    /// <param name="point">The point.</param>
    /// <param name="shown">What the row says that a count of the point is worth.</param>
    public static IReadOnlyDictionary<string, string> Of(ProfileMap map, Point point, PointDescription shown)
    {
        ArgumentNullException.ThrowIfNull(map);
        ArgumentNullException.ThrowIfNull(point);
        ArgumentNullException.ThrowIfNull(shown);
        (string Heading, string? Cell)[] cells =
            [.. OfValue(map.SourceOf(point), point, shown), .. OfReporting(point, shown, map.RowOf(point)?.Text)];
        return cells.Where(each => each.Cell is not null).ToDictionary(each => each.Heading, each => each.Cell!);
    }

    private static string? Number(double? value, double? usual = null) =>
        value?.ToString("G12", CultureInfo.InvariantCulture) is { } text && !(Math.Abs(value.Value - (usual ?? double.NaN)) < 1e-11)
            ? text : null;

    private static (string, string?)[] OfValue(PointSource? source, Point point, PointDescription shown)
    {
        if (source is null)
        {
            return [];
        }

        var own = source.Describe();
        var isFed = source.Quantity != default;
        var unitSize = source.Quantity.Standard is { } standard ? Units.SizeOf(own.Unit, standard) ?? 1 : 1;
        return
        [
            ("source quantity", isFed && source.Quantity.Standard is null && source.Quantity.Name != point.Name
                ? source.Quantity.Name : null),
            ("scale", isFed ? Number(source.Scale * own.ScaleFactor * unitSize, 1) : null),
            ("offset", isFed ? Number((source.Offset * own.ScaleFactor) + own.ScaleOffset, 0) : null),
            ("value at zero", Number(shown.ScaleOffset, 0)),
            ("constant value", source.Fixed is { } value ? Number((source.Linear(value) * own.ScaleFactor) + own.ScaleOffset) : null),
            ("point roll over", Number(source.Rollover)),
        ];
    }

    private static (string, string?)[] OfReporting(Point point, PointDescription shown, string? text)
    {
        var options = point.Options;
        var frozen = point is Counter ? PointKind.Of(PointType.FrozenCounter)
            : point is AnalogInput ? PointKind.Of(PointType.FrozenAnalog) : null;
        var freezes = frozen is not null && options.CanFreeze;
        (string Word, ControlOperations Codes)[] kinds =
        [
            ("latch", ControlOperations.LatchOn | ControlOperations.LatchOff), ("pulse", ControlOperations.PulseOn),
            ("trip/close", ControlOperations.Trip | ControlOperations.Close),
        ];
        var codes = Array.FindAll(kinds, kind => !shown.Refuses.HasFlag(kind.Codes));

        // A master can assign a class to a point that has none, and its deadband then counts.
        var isIdle = PointKind.Of(point.Type).ClassOf(options) == EventClass.None;
        return
        [
            ("deadband", isIdle && options.Rule == EventRule.Deadband ? Number(Math.Abs(options.Deadband * shown.ScaleFactor), 0) : null),
            ("percent deadband", isIdle && options.Rule == EventRule.PercentDeadband ? Number(options.Deadband, 0) : null),
            ("can freeze", frozen is not null && !freezes ? "no" : null),
            ("frozen class", freezes ? Number((int)options.FrozenClass, 0) : null),
            ("frozen variation", freezes ? Number(options.FrozenVariation) : null),
            ("frozen event variation", freezes ? Number(options.FrozenEventVariation) : null),
            ("command class", point is BinaryOutput or AnalogOutput ? Number((int)options.CommandClass, 0) : null),
            ("control codes", point is BinaryOutput && codes.Length < kinds.Length
                ? string.Join(' ', codes.Select(kind => kind.Word)) : null),
            ("text", text),
        ];
    }
}
