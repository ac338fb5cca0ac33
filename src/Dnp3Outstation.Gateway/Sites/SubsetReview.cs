using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Finds what an outstation sends beyond its subset level, and what it loses by keeping to it.</summary>
internal static class SubsetReview
{
    private const int MostNamed = 3;

    public static IEnumerable<string> Warnings(Outstation outstation, MeterProfile profile)
    {
        var level = outstation.Options.SubsetLevel;
        if (level == SubsetLevel.None)
        {
            yield break;
        }

        var outside =
            from master in outstation.Masters
            from point in outstation.Points
            from sent in ObjectsOf(point.Type, level.Apply(point.Type, point.Options))
            let variation = master.DefaultVariations?.GetValueOrDefault(sent.Group) is > 0 and var chosen ? chosen : sent.Variation
            where !level.Includes(sent.Group, variation)
            group point.ToString() by variation == 0 ? $"g{sent.Group}" : $"g{sent.Group}v{variation}";
        foreach (var points in outside)
        {
            yield return $"{points.Key} is outside subset level {(int)level}, so a master of that level may not read it: {Some(points)}.";
        }

        var rounded = (profile as PointListProfile)?.RoundedBySubsetLevel.Select(name => $"'{PlainText.Escape(name)}'") ?? [];
        if (rounded.Any())
        {
            yield return $"Subset level {(int)level} sends analogs as integers, so these lose their fractions: {Some(rounded)}. "
                + "Give each row a resolution, such as 0.01.";
        }
    }

    /// <summary>The objects that class polls bring for a point.</summary>
    private static IEnumerable<(int Group, int Variation)> ObjectsOf(PointType type, PointOptions options)
    {
        foreach (var kind in Enum.GetValues<PointType>().Select(PointKind.Of).Where(kind => kind.Owner == type))
        {
            var isFrozen = kind.Type is PointType.FrozenCounter or PointType.FrozenAnalog;
            if (isFrozen && !options.CanFreeze)
            {
                continue;
            }

            if (kind.StaticGroup != 0 && options.InClass0 && kind.Type != PointType.FrozenAnalog)
            {
                yield return (kind.StaticGroup, kind.VariationOf(options));
            }

            if (kind.EventGroup != 0 && kind.ClassOf(options) != EventClass.None)
            {
                yield return (kind.EventGroup, kind.EventVariationOf(options));
            }
        }
    }

    private static string Some(IEnumerable<string> points)
    {
        string[] all = [.. points.Distinct()];
        return string.Join(", ", all.Take(MostNamed)) + (all.Length > MostNamed ? $" and {all.Length - MostNamed} more" : "");
    }
}
