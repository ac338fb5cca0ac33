using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The groups and defaults of one type of point. A group of 0 means that the type has no such objects.</summary>
internal sealed class PointKind(
    PointType type, PointType owner, byte staticGroup, byte variation, byte eventGroup, byte eventVariation, EventClass eventClass)
{
    /// <summary>In the order of <see cref="PointType"/>, which is the order of a class 0 response.</summary>
    public static readonly PointKind[] All =
    [
        new(PointType.BinaryInput, PointType.BinaryInput, 1, 2, 2, 2, EventClass.Class1),
        new(PointType.DoubleBitInput, PointType.DoubleBitInput, 3, 2, 4, 2, EventClass.Class1),
        new(PointType.BinaryOutput, PointType.BinaryOutput, 10, 2, 11, 2, EventClass.None),
        new(PointType.Counter, PointType.Counter, 20, 1, 22, 5, EventClass.Class3),
        new(PointType.FrozenCounter, PointType.Counter, 21, 1, 23, 5, EventClass.None),
        new(PointType.AnalogInput, PointType.AnalogInput, 30, 5, 32, 7, EventClass.Class2),
        new(PointType.FrozenAnalog, PointType.AnalogInput, 31, 7, 33, 7, EventClass.None),
        new(PointType.AnalogOutput, PointType.AnalogOutput, 40, 3, 42, 7, EventClass.None),
        new(PointType.TimeAndInterval, PointType.TimeAndInterval, 50, 4, 0, 0, EventClass.None),
        new(PointType.OctetString, PointType.OctetString, 110, 0, 111, 0, EventClass.Class3),
        new(PointType.BinaryCommand, PointType.BinaryOutput, 0, 0, 13, 2, EventClass.None),
        new(PointType.AnalogCommand, PointType.AnalogOutput, 0, 0, 43, 7, EventClass.None),
    ];

    public PointType Type => type;

    /// <summary>The declared type whose points and options this one follows.</summary>
    public PointType Owner => owner;

    public byte StaticGroup => staticGroup;

    public byte EventGroup => eventGroup;

    public bool IsFrozen => type is PointType.FrozenCounter or PointType.FrozenAnalog;

    public bool IsCommand => type is PointType.BinaryCommand or PointType.AnalogCommand;

    public static PointKind Of(PointType type) => All[(int)type];

    /// <summary>The kind that a static, event or command group belongs to. Group 50 counts as time-and-interval.</summary>
    public static PointKind? OfGroup(int group)
    {
        foreach (var kind in All)
        {
            if (group != 0 && (kind.StaticGroup == group || kind.EventGroup == group))
            {
                return kind;
            }
        }

        return group switch
        {
            Variations.RelayBlockGroup => Of(PointType.BinaryCommand),
            Variations.AnalogBlockGroup => Of(PointType.AnalogCommand),
            _ => null,
        };
    }

    public byte VariationOf(PointOptions options) => (byte)((IsFrozen ? options.FrozenVariation : options.Variation) ?? variation);

    public byte EventVariationOf(PointOptions options) =>
        (byte)((IsFrozen ? options.FrozenEventVariation : IsCommand ? options.CommandEventVariation : options.EventVariation)
            ?? eventVariation);

    public EventClass ClassOf(PointOptions options) =>
        IsFrozen ? options.FrozenClass : IsCommand ? options.CommandClass : options.Class ?? eventClass;
}
