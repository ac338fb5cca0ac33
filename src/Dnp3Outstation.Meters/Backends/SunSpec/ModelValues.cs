using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>Turns a model's registers into quantities with our units and signs, and tells the outstation how its energies count.</summary>
/// <remarks>
/// Each energy has a scale that is accepted, which is at first the one of its first poll. While the device gives another, the energy has
/// no value. The other scale is accepted when three polls in a row have given it.
/// </remarks>
internal sealed class ModelValues
{
    // Devices have been known to move a scale a moment before or after its value.
    private const int PollsToBelieveScale = 3;

    private readonly SunSpecOptions _options;
    private readonly Row[] _rows;
    private readonly double _powerSign;
    private readonly bool _definesPercent;
    private readonly long _identity;

    public ModelValues(FoundModel model, SunSpecField[] fields, SunSpecOptions options)
    {
        _options = options;
        _definesPercent = model.Place.Id / 10 is 10 or 11 or 20;
        var isMeter = SunSpecModels.IsMeter(model.Place.Id);
        var isInverted = options.InvertPower ?? (isMeter && model.Maker.StartsWith("SolarEdge", StringComparison.OrdinalIgnoreCase));
        _powerSign = (isMeter ? 1 : -1) * (isInverted ? -1 : 1) * (options.Reverse ? -1 : 1);
        _rows = Array.ConvertAll(fields, field => new Row(field, options.Reverse ? Reversed(field.Quantity) : field.Quantity));
        foreach (var row in _rows.Where(row => row.Field.Role == FieldRole.PowerFactor))
        {
            var part = row.Quantity.Name["power-factor.".Length..];
            row.Active = Array.Find(_rows, other => other.Quantity.Name == $"power.active.{part}");
            row.Apparent = Array.Find(_rows, other => other.Quantity.Name == $"power.apparent.{part}");
        }

        // Counts are compared only within one device and direction. It is stored, so it is FNV-1a and not the runtime's hash.
        _identity = $"{model.Serial} {isMeter} {options.Reverse}".Aggregate(2166136261, (hash, letter) => (hash ^ letter) * 16777619);
    }

    /// <summary>Sets the quantity of each field that has a value.</summary>
    public void Read(ReadOnlySpan<ushort> block, MeterContext context, Dictionary<Quantity, double> values)
    {
        // A power factor comes after its powers in every model.
        foreach (var row in _rows)
        {
            var value = row.Field.Read(block, _options.ZeroIsCount);
            if (row.Field.Role == FieldRole.Energy && !double.IsNaN(value))
            {
                FollowScale(row, row.Field.Exponent(block)!.Value, context);
            }

            row.Value = double.IsNaN(value) ? value : row.Field.Role switch
            {
                FieldRole.Magnitude => Math.Abs(value),
                FieldRole.Power => value == 0 ? 0 : value * _powerSign,
                FieldRole.PowerFactor => PowerFactor(Math.Abs(value), row.Active!.Value, row.Apparent!.Value),

                // A float meter may count its export downwards.
                FieldRole.Energy => row.Exponent == row.LastExponent ? Math.Abs(value) : double.NaN,
                _ => value,
            };
            if (!double.IsNaN(row.Value))
            {
                values[row.Quantity] = row.Value;
            }
        }
    }

    private static Quantity Reversed(Quantity quantity) => quantity.Name.Contains(".import", StringComparison.Ordinal)
        ? quantity.Name.Replace(".import", ".export", StringComparison.Ordinal)
        : quantity.Name.Replace(".export", ".import", StringComparison.Ordinal);

    // Makers give percent or a fraction whatever the model says, and sign it in several ways. The powers settle both.
    private double PowerFactor(double size, double active, double apparent)
    {
        var ratio = Math.Abs(active) / apparent;
        var isIdle = ratio < 0.02 && Math.Abs((size / 100) - ratio) < Math.Abs(size - ratio);
        var isPercent = size > 1.01 || (_definesPercent && isIdle);
        var fraction = isPercent ? size / 100 : size;
        return fraction > 1.01 || double.IsNaN(active) ? double.NaN : Math.Min(fraction, 1) * (active < 0 && fraction > 0 ? -1 : 1);
    }

    private void FollowScale(Row row, int exponent, MeterContext context)
    {
        row.PollsWithNewScale = exponent == row.LastExponent ? Math.Min(row.PollsWithNewScale + 1, PollsToBelieveScale) : 1;
        row.LastExponent = exponent;
        if (row.Exponent is null || (exponent != row.Exponent && row.PollsWithNewScale == PollsToBelieveScale))
        {
            // The step stays 1 Wh under every scale, so that a change of scale is no break in the count.
            row.Exponent = exponent;
            var rule = new CountRule { RollOver = row.Field.RollOver(exponent), MaxPerHour = Rate(exponent), Place = _identity };
            context.GuardCount(row.Quantity, rule);
        }
    }

    // The guard allows a minute's counts at once, and one step of a coarse register must fit in that.
    private double? Rate(int exponent) => _options.MaxPower is { } most ? Math.Max(most, 60 * Math.Pow(10, exponent)) : null;

    private sealed class Row(SunSpecField source, Quantity quantity)
    {
        public SunSpecField Field => source;

        public Quantity Quantity => quantity;

        public double Value { get; set; }

        public Row? Active { get; set; }

        public Row? Apparent { get; set; }

        /// <summary>The scale that is accepted.</summary>
        public int? Exponent { get; set; }

        public int? LastExponent { get; set; }

        public int PollsWithNewScale { get; set; }
    }
}
