using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>The object groups and default variations of one type of point.</summary>
public sealed class PointKind
{
    /// <summary>In the order of <see cref="PointType"/>, which is the order of a class 0 response.</summary>
    internal static readonly PointKind[] All =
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

    private readonly byte _variation;
    private readonly byte _eventVariation;
    private readonly EventClass _eventClass;

    private PointKind(
        PointType type, PointType owner, byte staticGroup, byte variation, byte eventGroup, byte eventVariation, EventClass eventClass)
    {
        Type = type;
        Owner = owner;
        StaticGroup = staticGroup;
        EventGroup = eventGroup;
        _variation = variation;
        _eventVariation = eventVariation;
        _eventClass = eventClass;
    }

    /// <summary>The type of point.</summary>
    public PointType Type { get; }

    /// <summary>
    /// The declared type that this one belongs to. For example, a frozen counter uses the points and options of the counter.
    /// </summary>
    public PointType Owner { get; }

    /// <summary>The group of its static values, or 0 if it has none.</summary>
    public byte StaticGroup { get; }

    /// <summary>The group of its events, or 0 if it has none.</summary>
    public byte EventGroup { get; }

    internal bool IsFrozen => Type is PointType.FrozenCounter or PointType.FrozenAnalog;

    internal bool IsCommand => Type is PointType.BinaryCommand or PointType.AnalogCommand;

    /// <summary>The kind of a type.</summary>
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

    /// <summary>The static variation of a point with these options.</summary>
    public byte VariationOf(PointOptions options) => (byte)(NamedVariation(options) ?? _variation);

    /// <summary>The event variation of a point with these options.</summary>
    public byte EventVariationOf(PointOptions options) => (byte)(NamedEventVariation(options) ?? _eventVariation);

    /// <summary>The event class of a point with these options.</summary>
    public EventClass ClassOf(PointOptions options) =>
        IsFrozen ? options.FrozenClass : IsCommand ? options.CommandClass : options.Class ?? _eventClass;

    internal int? NamedVariation(PointOptions options) => IsFrozen ? options.FrozenVariation : options.Variation;

    internal int? NamedEventVariation(PointOptions options) =>
        IsFrozen ? options.FrozenEventVariation : IsCommand ? options.CommandEventVariation : options.EventVariation;
}
