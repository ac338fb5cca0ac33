using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Points;

/// <summary>How one point is reported and controlled. Settings that do not apply to its type are ignored.</summary>
public sealed record PointOptions
{
    internal static readonly PointOptions Default = new();

    /// <summary>
    /// The class of its events. By default 1 for binary and double-bit inputs, 2 for analog inputs, 3 for counters and strings, and none
    /// for outputs.
    /// </summary>
    public EventClass? Class { get; init; }

    /// <summary>
    /// The default static variation, for a class 0 poll or a request for variation 0. By default the one with flags; analogs are floats,
    /// counters 32-bit.
    /// </summary>
    public int? Variation { get; init; }

    /// <summary>Whether <see cref="Variation"/> is only a preference, which a subset level overrides.</summary>
    public bool VariationIsPreference { get; init; }

    /// <summary>
    /// The default event variation. If not set, it is the one with a time stamp and the value format of the type's default static
    /// variation.
    /// </summary>
    public int? EventVariation { get; init; }

    /// <summary>Whether a class 0 poll returns the point. True by default.</summary>
    public bool InClass0 { get; init; } = true;

    /// <summary>Which changes make an event. An absolute deadband by default.</summary>
    public EventRule Rule { get; init; }

    /// <summary>
    /// The change that must be exceeded, in the value's units or in percent. 0 by default. A master can write an analog input's.
    /// </summary>
    public double Deadband { get; init; }

    /// <summary>The limit of the two threshold rules.</summary>
    public double Threshold { get; init; }

    /// <summary>How far back past the threshold the value must come to count as returned.</summary>
    public double Hysteresis { get; init; }

    /// <summary>If set, an analog input's 16-bit variations carry its value scaled over this range, and not the value itself.</summary>
    public ScaleRange? Scale16 { get; init; }

    /// <summary>Whether an analog's 16-bit variations carry 32768 to 65535 as an unsigned register does, and not as over range.</summary>
    public bool Unsigned16 { get; init; }

    /// <summary>If set, a binary point reads 1 while any of these IIN bits is set for the master that asks, and otherwise 0.</summary>
    public Indications ShowsIndications { get; init; }

    /// <summary>Whether a counter or analog input has a frozen point. True by default.</summary>
    public bool CanFreeze { get; init; } = true;

    /// <summary>The class of the event that each freeze makes. None by default.</summary>
    public EventClass FrozenClass { get; init; }

    /// <summary>The frozen point's default static variation.</summary>
    public int? FrozenVariation { get; init; }

    /// <summary>The frozen point's default event variation.</summary>
    public int? FrozenEventVariation { get; init; }

    /// <summary>The CROB control codes that a binary output accepts. By default latch on, latch off, close and trip.</summary>
    public ControlCodes Controls { get; init; }

    /// <summary>Whether an output requires select before operate (SBO). Direct operates and writes then get the status NO_SELECT.</summary>
    public bool RequireSelect { get; init; }

    /// <summary>Whether a successful control sets the output's status. Leave it off where the device reports its real state.</summary>
    public bool ShowsCommands { get; init; }

    /// <summary>The class of the event that records each control on an output. None by default.</summary>
    public EventClass CommandClass { get; init; }

    /// <summary>The command event's default variation.</summary>
    public int? CommandEventVariation { get; init; }

    /// <summary>Checks the settings for a point of this type, as declaring the point would.</summary>
    /// <exception cref="ArgumentException">A setting is out of range; the message names it.</exception>
    public void Validate(PointType type)
    {
        Setting.Defined(nameof(Class), Class ?? EventClass.None);
        Setting.Defined(nameof(FrozenClass), FrozenClass);
        Setting.Defined(nameof(CommandClass), CommandClass);
        Setting.Defined(nameof(Rule), Rule);
        Setting.Defined(nameof(Controls), Controls);
        Setting.Require(double.IsFinite(Deadband) && Deadband >= 0, nameof(Deadband), Deadband, "a number, zero or more");
        Setting.Require(double.IsFinite(Hysteresis) && Hysteresis >= 0, nameof(Hysteresis), Hysteresis, "a number, zero or more");
        Setting.Require(double.IsFinite(Threshold), nameof(Threshold), Threshold, "a number");
        Setting.Require(Scale16 is not { } scale || scale.IsValid, nameof(Scale16), Scale16, "a range whose low end is below its high end");
        foreach (var kind in PointKind.All)
        {
            if (kind.Owner == type && type != PointType.OctetString)
            {
                CheckVariation(kind.StaticGroup, kind.VariationOf(this), kind.NamedVariation(this), kind, nameof(Variation));
                CheckVariation(kind.EventGroup, kind.EventVariationOf(this), kind.NamedEventVariation(this), kind, nameof(EventVariation));
            }
        }
    }

    /// <summary>What an analog's signed 16-bit variations carry for a value.</summary>
    internal double In16Bits(double value, PointType type) =>
        Scale16 is { } scale && type == PointType.AnalogInput ? scale.Apply(value)
        : Unsigned16 && value is >= short.MaxValue + 0.5 and < ushort.MaxValue + 0.5 ? Math.Floor(value + 0.5) - (ushort.MaxValue + 1)
        : value;

    private static void CheckVariation(int group, int resolved, int? given, PointKind kind, string name)
    {
        var isTime = group == Variations.TimeGroup;
        if (group != 0 && given is { } number && (number != resolved || Variations.Find(group, number) is null || (isTime && number != 4)))
        {
            var allowed = isTime ? "4" : $"from 1 to {Variations.Of(group).Count()} (group {group})";
            throw Setting.Refused((kind.IsFrozen ? "Frozen" : kind.IsCommand ? "Command" : "") + name, number, allowed);
        }
    }
}
