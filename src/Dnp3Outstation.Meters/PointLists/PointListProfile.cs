using System.Globalization;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>
/// Serves the points of a list, from any meter. Give one profile to many builders and their outstations share its points.
/// </summary>
/// <param name="list">The points.</param>
public sealed class PointListProfile(PointList list) : MeterProfile
{
    private const int FloatPrecision = 24;

    private readonly Dictionary<Point, ListedControls> _controls = [];
    private readonly List<(OctetString Point, string Text)> _texts = [];

    /// <summary>The list that it serves.</summary>
    public PointList List { get; } = list ?? throw new ArgumentNullException(nameof(list));

    /// <summary>
    /// Whether the meter gives each value under its point's name and in its point's unit, as a person who types them would. By
    /// default a row that names a standard quantity shows that quantity.
    /// </summary>
    public bool ByName { get; init; }

    /// <summary>The names of the analogs that a subset level rounds: they have fractions, and no variation or resolution.</summary>
    public IEnumerable<string> RoundedBySubsetLevel => List.Points
        .Where(row => row is { Type: ListedType.Analog or ListedType.AnalogOutput, Variation: null, Resolution: 1 } && HasFractions(row))
        .Select(row => row.Name);

    /// <inheritdoc/>
    protected override void Define(ProfileMap map)
    {
        ArgumentNullException.ThrowIfNull(map);
        foreach (var row in List.Points)
        {
            var point = map.Add(TypeOf(row.Type), (ushort)row.Index, row.Name, row.Text is null ? SourceOf(row) : null, OptionsOf(row));
            if (row.Text is not null)
            {
                _texts.Add(((OctetString)point, row.Text));
            }

            if (row.Controls != ListedControls.All)
            {
                _controls.Add(point, row.Controls);
            }
        }
    }

    /// <inheritdoc/>
    protected override ProfileSession CreateSession() => new PointListSession(_controls, _texts);

    private static PointType TypeOf(ListedType type) => type switch
    {
        ListedType.Binary => PointType.BinaryInput,
        ListedType.DoubleBit => PointType.DoubleBitInput,
        ListedType.Analog => PointType.AnalogInput,
        ListedType.Counter => PointType.Counter,
        ListedType.BinaryOutput => PointType.BinaryOutput,
        ListedType.AnalogOutput => PointType.AnalogOutput,
        _ => PointType.OctetString,
    };

    private static PointOptions OptionsOf(ListedPoint row)
    {
        // The core sees counts on the wire, and a list speaks in the point's unit.
        double Counts(double? value) => new Scaling(row.Resolution).Undo(value ?? 0);
        return new()
        {
            Class = (EventClass?)row.Class,
            Variation = row.Variation ?? ExactVariation(row),
            VariationIsPreference = row.Variation is null,
            EventVariation = row.EventVariation,
            Rule = row.PercentDeadband is not null ? EventRule.PercentDeadband
                : row.OverThreshold is not null ? EventRule.OverThreshold
                : row.UnderThreshold is not null ? EventRule.UnderThreshold
                : EventRule.Deadband,
            Deadband = row.PercentDeadband ?? Counts(row.Deadband),
            Threshold = Counts(row.OverThreshold ?? row.UnderThreshold),
            Hysteresis = Counts(row.Hysteresis),
            FrozenClass = (EventClass)(row.FrozenClass ?? 0),
            FrozenVariation = row.FrozenVariation,
            FrozenEventVariation = row.FrozenEventVariation,
            CommandClass = (EventClass)(row.CommandClass ?? 0),
            Controls = ControlCodes.TwoStateOrPulse,
            RequireSelect = row.SelectRequired,
        };
    }

    // The default for an analog is a 32-bit float, which would drop the last digits of a wide register.
    private static int? ExactVariation(ListedPoint row)
    {
        var isInt32 = row.Source is { Encoding: RegisterEncoding.TwosComplement, Bits: 32 }
            && row.Source.Scaling == new Scaling(row.UnitSize);
        return row.Type is not (ListedType.Analog or ListedType.AnalogOutput) ? null
            : row.Resolution != 1 || isInt32 ? 1
            : row.Source is not { Bits: > FloatPrecision } or { Encoding: RegisterEncoding.Float, Bits: 32 } ? null
            : row.Type == ListedType.Analog ? 6 : 4;
    }

    private static bool HasFractions(ListedPoint row)
    {
        var scaling = row.Source?.Scaling.Times(1 / row.UnitSize) ?? row.Scaling;
        var isMeasured = row.Source is null ? row.Quantity.Standard is not null : row.Source.Encoding == RegisterEncoding.Float;
        return isMeasured || !double.IsInteger(scaling.Factor) || !double.IsInteger(scaling.Offset) || !double.IsInteger(row.Deadband ?? 0);
    }

    private PointSource SourceOf(ListedPoint row)
    {
        var counts = new Scaling(row.Resolution);

        // A scale may be a transformer's ratio or a change of unit, so a scaled row has only the unit that it names.
        var unit = row.Unit.Length > 0 || row.Scaling != Scaling.None ? row.Unit : row.Quantity.Standard?.Unit ?? "";
        return new(ByName ? row.Name : row.Quantity, counts.Undo(row.Scaling.Factor) / (ByName ? 1 : row.UnitSize))
        {
            Offset = counts.Undo(row.Scaling.Offset),
            Unit = row.Resolution != 1 ? string.Create(CultureInfo.InvariantCulture, $"{row.Resolution} {unit}").TrimEnd() : unit,
        };
    }
}
