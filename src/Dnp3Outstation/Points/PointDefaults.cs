namespace Dnp3Outstation.Points;

/// <summary>How points are reported where their options leave it open: as each kind prefers, or within a subset level.</summary>
internal sealed class PointDefaults
{
    public static readonly PointDefaults Standard = new();
    public static readonly PointDefaults Level2 = new() { IsSubset = true, AnalogOutputVariation = 2 };
    public static readonly PointDefaults Level3 = new() { IsSubset = true, AnalogOutputVariation = 1, ReportsFreezes = true };

    // In every group of counters and analogs, variation 1 is a 32-bit integer with flags and no time.
    private const byte Plain = 1;

    private bool IsSubset { get; init; }

    private byte AnalogOutputVariation { get; init; }

    private bool ReportsFreezes { get; init; }

    public byte VariationOf(PointKind kind, PointOptions options) =>
        !IsNarrowed(kind) || InsistsOnVariation(kind, options) ? kind.VariationOf(options)
        : kind.Type == PointType.AnalogOutput ? AnalogOutputVariation
        : Plain;

    public byte EventVariationOf(PointKind kind, PointOptions options) =>
        !IsNarrowed(kind) || kind.NamedEventVariation(options) is not null ? kind.EventVariationOf(options) : Plain;

    /// <summary>At level 3 a freeze makes an event, in the counter's own class unless the point names another.</summary>
    public EventClass ClassOf(PointKind kind, PointOptions options) =>
        ReportsFreezes && kind.Type == PointType.FrozenCounter && options.FrozenClass == EventClass.None
            ? PointKind.Of(PointType.Counter).ClassOf(options)
            : kind.ClassOf(options);

    /// <summary>Neither level has frozen analogs, so they join class 0 only where a point names their variation.</summary>
    public bool IsInClass0(PointKind kind, PointOptions options) =>
        options.InClass0 && !(IsSubset && kind.Type == PointType.FrozenAnalog && options.FrozenVariation is null);

    private static bool InsistsOnVariation(PointKind kind, PointOptions options) =>
        kind.NamedVariation(options) is not null && (kind.IsFrozen || !options.VariationIsPreference);

    private bool IsNarrowed(PointKind kind) =>
        IsSubset && kind.Owner is PointType.Counter or PointType.AnalogInput or PointType.AnalogOutput;
}
