using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>How the set-up changes what a point shows, beyond its unit.</summary>
internal enum Follows
{
    Nothing,

    /// <summary>Line to neutral in 4LN3 and 3LN3, else line to line.</summary>
    Wiring,

    /// <summary>Line to line in open delta, else line to neutral.</summary>
    Delta,

    /// <summary>Zero in open delta, which has no third voltage.</summary>
    ThirdVoltage,

    /// <summary>Zero in the three-wire modes.</summary>
    Neutral,

    /// <summary>Zero while phase energies are off.</summary>
    PhaseEnergies,
}

/// <summary>An input or a counter: a row of the manual's tables. One with no quantity is reserved, or a fact about the meter.</summary>
internal sealed record DataPoint(
    int Index, string Name, Measure Measure = Measure.None, string Quantity = "", Follows Follows = Follows.Nothing)
{
    // Unlike a constant, it makes an event when a point changes to it.
    private static readonly PointSource Zero = PointSource.Computed(_ => new(default, 0));

    // Table 3-7, from the top down: the variations that the DNP option registers count through.
    private static readonly int[] CounterVariations = [1, 5, 2, 6];
    private static readonly int[] FrozenVariations = [1, 9, 5, 2, 10, 6];
    private static readonly int[] AnalogVariations = [1, 3, 2, 4];

    public PointType Type { get; init; } = PointType.AnalogInput;

    /// <summary>Where set, what the point shows while the backend has never given its quantity.</summary>
    public Fallback? Fallback { get; init; }

    /// <summary>The value of a point that has no quantity.</summary>
    public Func<Setup, int>? Fact { get; init; }

    /// <summary>All that it can show or is worked out from, under any set-up.</summary>
    public IEnumerable<Quantity> Quantities => Quantity.Length == 0 ? []
        : [Quantity, .. Follows is Follows.Wiring or Follows.Delta ? [LineToLine] : Array.Empty<Quantity>(), .. Fallback?.Inputs ?? []];

    private string LineToLine => Quantity + (Quantity[^1] == '3' ? '1' : (char)(Quantity[^1] + 1));

    public PointSource SourceIn(Setup setup, ProfileChanges? changes = null)
    {
        if (Quantity.Length == 0)
        {
            return PointSource.Constant(Fact?.Invoke(setup) ?? 0) with { MakesEvents = false };
        }

        var scale = Scale.Of(Measure, setup);
        var source = Follows switch
        {
            Follows.Wiring when !setup.IsLineToNeutral => new(LineToLine),
            Follows.Delta when setup.IsOpenDelta => new(LineToLine),
            Follows.ThirdVoltage when setup.IsOpenDelta => Zero,
            Follows.Neutral when setup.IsThreeWire => Zero,
            Follows.PhaseEnergies when setup[Ao.PhaseEnergies] == 0 => Zero,
            _ => Fallback is null || changes?.ConstantFor(Quantity) is not null ? new(Quantity) : Fallback.Source,
        };
        return source with
        {
            // A point that is worked out, or held at zero, has no quantity to take its unit from.
            Unit = new PointSource(Quantity, scale.Factor).Unit,
            Scale = scale.Factor,
            Rollover = Type == PointType.Counter ? (long)scale.High : null,
            Adjust = Type != PointType.AnalogInput ? null : Measure == Measure.PowerFactor ? WholePowerFactor : Whole,
            MakesEvents = false,
        };
    }

    /// <summary>Its options. It has no class, since several setpoints can watch it and each has its own.</summary>
    public PointOptions OptionsIn(Setup setup)
    {
        var (variation, eventVariation) = Type switch
        {
            PointType.BinaryInput => (setup[Ao.BinaryVariation] + 1, setup[Ao.BinaryEventVariation] + 1),
            PointType.Counter => (CounterVariations[setup[Ao.CounterVariation]], CounterVariations[setup[Ao.CounterEventVariation]]),
            _ => (AnalogVariations[setup[Ao.AnalogVariation]], AnalogVariations[setup[Ao.AnalogEventVariation]]),
        };
        var scale = Scale.Of(Measure, setup);
        var isScaled = Type == PointType.AnalogInput && Measure != Measure.None && setup[Ao.Scaling] == 1;
        return new()
        {
            Class = EventClass.None,
            Variation = variation,
            EventVariation = eventVariation,
            CanFreeze = Type == PointType.Counter,
            FrozenVariation = Type == PointType.Counter ? FrozenVariations[setup[Ao.FrozenVariation]] : null,
            Scale16 = isScaled ? new(scale.Low, scale.High) : null,
            Unsigned16 = Fact is not null,
        };
    }

    // The meter's registers are integers, so deadbands and the 16-bit scale start from whole counts.
    private static double Whole(double counts) => Math.Round(counts, MidpointRounding.AwayFromZero);

    // The meter has one code for unity, leading or lagging.
    private static double WholePowerFactor(double counts) => Whole(counts) is not -1000 and var whole ? whole : 1000;
}
