using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>How a row becomes a point.</summary>
internal sealed partial record ListedPoint
{
    private const int FloatPrecision = 24;

    public PointType PointType => Type switch
    {
        ListedType.Binary => PointType.BinaryInput,
        ListedType.DoubleBit => PointType.DoubleBitInput,
        ListedType.Analog => PointType.AnalogInput,
        ListedType.Counter => PointType.Counter,
        ListedType.BinaryOutput => PointType.BinaryOutput,
        ListedType.AnalogOutput => PointType.AnalogOutput,
        _ => PointType.OctetString,
    };

    /// <summary>What blank cells mean where no device has a say.</summary>
    public PointOptions DefaultOptions =>
        new() { Variation = ExactVariation, VariationIsPreference = Variation is null, Controls = ControlCodes.TwoStateOrPulse };

    public ControlOperations RefusedOperations =>
        (Controls.HasFlag(ListedControls.Latch) ? 0 : ControlOperations.LatchOn | ControlOperations.LatchOff)
        | (Controls.HasFlag(ListedControls.Pulse) ? 0 : ControlOperations.PulseOn | ControlOperations.PulseOff)
        | (Controls.HasFlag(ListedControls.TripClose) ? 0 : ControlOperations.Trip | ControlOperations.Close);

    public bool HasFractions
    {
        get
        {
            var scaling = Source?.Scaling.Times(1 / UnitSize) ?? Scaling;
            var isMeasured = Source is null ? Quantity.Standard is not null : Source.Encoding == RegisterEncoding.Float;
            return isMeasured || !double.IsInteger(scaling.Factor) || !double.IsInteger(scaling.Offset) || !double.IsInteger(Deadband ?? 0);
        }
    }

    // The default for an analog is a 32-bit float, which would drop the last digits of a wide register.
    private int? ExactVariation
    {
        get
        {
            var isInt32 = Source is { Encoding: RegisterEncoding.TwosComplement, Bits: 32 } && Source.Scaling == new Scaling(UnitSize);
            return Type is not (ListedType.Analog or ListedType.AnalogOutput) ? null
                : Resolution != 1 || isInt32 ? 1
                : Source is not { Bits: > FloatPrecision } or { Encoding: RegisterEncoding.Float, Bits: 32 } ? null
                : Type == ListedType.Analog ? 6 : 4;
        }
    }

    public bool Takes(ControlCode code) => Controls.HasFlag(
        code.TripClose != TripClose.None ? ListedControls.TripClose
        : code.Operation is OperationType.LatchOn or OperationType.LatchOff ? ListedControls.Latch
        : ListedControls.Pulse);

    /// <param name="blank">What blank cells mean.</param>
    /// <param name="countWorth">One count on the wire in the point's unit. The core sees counts, and a list uses that unit.</param>
    public PointOptions ToOptions(PointOptions blank, double countWorth)
    {
        var options = blank with
        {
            Class = (EventClass?)Class ?? blank.Class,
            Variation = Variation ?? blank.Variation,
            EventVariation = EventVariation ?? blank.EventVariation,
            InClass0 = InClass0 ?? blank.InClass0,
            CanFreeze = CanFreeze ?? (blank.CanFreeze || FrozenClass > 0),
            FrozenClass = (EventClass?)FrozenClass ?? blank.FrozenClass,
            FrozenVariation = FrozenVariation ?? blank.FrozenVariation,
            FrozenEventVariation = FrozenEventVariation ?? blank.FrozenEventVariation,
            CommandClass = (EventClass?)CommandClass ?? blank.CommandClass,
            RequireSelect = SelectRequired || blank.RequireSelect,
        };
        var limit = OverThreshold ?? UnderThreshold;
        double Counts(double? amount) => Math.Abs(new Scaling(countWorth).Undo(amount ?? 0));
        return (PercentDeadband ?? Deadband ?? limit) is null ? options : options with
        {
            Rule = PercentDeadband is not null ? EventRule.PercentDeadband
                : limit is null ? EventRule.Deadband
                : OverThreshold is not null == countWorth > 0 ? EventRule.OverThreshold
                : EventRule.UnderThreshold,
            Deadband = PercentDeadband ?? Counts(Deadband),
            Threshold = limit is { } value ? new Scaling(countWorth, Zero).Undo(value) : 0,
            Hysteresis = Counts(Hysteresis),
        };
    }

    /// <param name="byName">Whether the meter gives the value under the point's name, and in its unit.</param>
    public PointSource ToSource(bool byName = false)
    {
        var counts = new Scaling(Resolution);

        // A scale may be a transformer's ratio or a change of unit, so a scaled row has only the unit that it names.
        var unit = Unit.Length > 0 || Scaling != Scaling.None ? Unit : Quantity.Standard?.Unit ?? "";
        var source = Constant is { } value
            ? PointSource.Constant(value) with { Scale = counts.Undo(1), Offset = counts.Undo(0 - Zero) }
            : new(byName ? Name : Quantity, counts.Undo(Scaling.Factor) / (byName ? 1 : UnitSize))
            {
                Offset = counts.Undo(Scaling.Offset - Zero),
            };
        return source with
        {
            Unit = Resolution != 1 ? string.Create(CultureInfo.InvariantCulture, $"{Resolution} {unit}").TrimEnd() : unit,
            Zero = Zero,
            Rollover = PointRollOver,
        };
    }
}
