using Dnp3Outstation.Points;

namespace Dnp3Outstation.Options;

/// <summary>What a <see cref="SubsetLevel"/> means for points.</summary>
public static class SubsetLevels
{
    /// <summary>Whether every master of this level can read a static or event object. Without a level, any object counts.</summary>
    public static bool Includes(this SubsetLevel level, int group, int variation) => level == SubsetLevel.None || (group, variation) switch
    {
        (1, 1 or 2) or (2, >= 1 and <= 3) or (10, 2) or (20, 1 or 2 or 5 or 6) or (21, 1 or 2 or 9 or 10) or (22, 1 or 2) => true,
        (30, >= 1 and <= 4) or (32, 1 or 2) or (40, 2) => true,
        (23, 1 or 2) or (40, 1) => level == SubsetLevel.Level3,
        _ => false,
    };

    /// <summary>A point's options, with the variations and classes that it gets at this level filled in.</summary>
    public static PointOptions Apply(this SubsetLevel level, PointType type, PointOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var defaults = level.Defaults();
        var filled = options;
        foreach (var kind in PointKind.All.Where(kind => kind.Owner == type))
        {
            int? variation = defaults.VariationOf(kind, options) is > 0 and var number ? number : null;
            int? eventVariation = defaults.EventVariationOf(kind, options) is > 0 and var eventNumber ? eventNumber : null;
            var eventClass = defaults.ClassOf(kind, options);
            filled = kind.IsFrozen
                ? filled with { FrozenVariation = variation, FrozenEventVariation = eventVariation, FrozenClass = eventClass }
                : kind.IsCommand ? filled with { CommandEventVariation = eventVariation }
                : filled with { Variation = variation, EventVariation = eventVariation, Class = eventClass };
        }

        return filled;
    }

    internal static PointDefaults Defaults(this SubsetLevel level) => level switch
    {
        SubsetLevel.Level2 => PointDefaults.Level2,
        SubsetLevel.Level3 => PointDefaults.Level3,
        _ => PointDefaults.Standard,
    };
}
