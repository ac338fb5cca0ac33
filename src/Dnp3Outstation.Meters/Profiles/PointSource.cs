using System.Globalization;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// Where a point's value comes from: <c>quantity x Scale + Offset</c>. A counter then drops the fraction and rolls over. An output's
/// commands go to the same quantity, with the scale and the offset undone.
/// </summary>
public sealed record PointSource
{
    private readonly string? _unit;

    /// <summary>A source that shows a quantity.</summary>
    public PointSource(Quantity quantity, double scale = 1)
    {
        Quantity = quantity;
        Scale = scale;
    }

    /// <summary>The quantity; the default value for a constant or computed source.</summary>
    public Quantity Quantity { get; init; }

    /// <summary>The factor, such as 0.001 to show watts as kW.</summary>
    public double Scale { get; init; }

    /// <summary>What is added after scaling.</summary>
    public double Offset { get; init; }

    /// <summary>The count at which a counter rolls over to zero. By default it keeps its low 32 bits.</summary>
    public long? Rollover { get; init; }

    /// <summary>A last step after scaling, for a device's own limits or rounding.</summary>
    public Func<double, double>? Adjust { get; init; }

    /// <summary>Whether changes make events. Turn it off for a point whose events the profile makes itself. On by default.</summary>
    public bool MakesEvents { get; init; } = true;

    /// <summary>What one count on the wire is, such as "kW" or "0.1 Hz". By default it follows from a standard quantity's unit.</summary>
    public string Unit
    {
        get => _unit ?? DerivedUnit();
        init => _unit = value;
    }

    /// <summary>What a count of 0 stands for, where <see cref="Unit"/> is given.</summary>
    internal double Zero { get; init; }

    internal Func<ProfileSession, Reading>? Compute { get; private init; }

    internal IReadOnlyList<Quantity> Inputs { get; private init; } = [];

    internal double? Fixed { get; private init; }

    /// <summary>A source that is always online with one value.</summary>
    public static PointSource Constant(double value) => new(default(Quantity)) { Fixed = value };

    /// <summary>A source that is worked out on every refresh, under the meter's lock. The reading's quantity is ignored.</summary>
    /// <param name="compute">Gives the value, usually from <see cref="ProfileSession.Read"/>. It must not block.</param>
    /// <param name="inputs">The quantities that it reads, so that the backend knows from the start that they are wanted.</param>
    public static PointSource Computed(Func<ProfileSession, Reading> compute, params IEnumerable<Quantity> inputs) =>
        new(default(Quantity)) { Compute = compute ?? throw new ArgumentNullException(nameof(compute)), Inputs = [.. inputs] };

    /// <summary>This source with a constant in place of its quantity, and with the same scale and unit.</summary>
    internal PointSource Fixing(double value) =>
        this with { Quantity = default, Compute = null, Inputs = [], Fixed = value, Unit = Unit, Zero = Describe().ScaleOffset };

    internal PointDescription Describe()
    {
        var parts = Unit.Split(' ', 2);
        var hasFactor = double.TryParse(parts[0], NumberStyles.Float, CultureInfo.InvariantCulture, out var factor)
            && double.IsNormal(factor);
        factor = !hasFactor ? 1 : _unit is null ? 1 / Scale : factor;
        return new()
        {
            Text = Quantity.Standard is null ? "" : Quantity.Name,
            Unit = hasFactor ? parts.ElementAtOrDefault(1) ?? "" : Unit,
            ScaleFactor = factor,
            ScaleOffset = _unit is null && Offset != 0 ? -Offset * factor : Zero,
            Rollover = Rollover,
        };
    }

    /// <summary>The value on the wire, before a counter drops its fraction.</summary>
    internal double Scaled(double value) => Adjust is null ? Linear(value) : Adjust(Linear(value));

    /// <summary>The value with the scale and the offset, before <see cref="Adjust"/>.</summary>
    internal double Linear(double value)
    {
        // 4.35 x 100 is 434.99999999999994 in binary, which truncation would turn into 434.
        const double RoundingError = 1e-15;
        var product = value * Scale;
        var whole = Math.Round(product + Offset);

        // A backend's float of 229.9 is the nearest that a float can come to 2299 tenths.
        var isNearestFloat = (float)value == value && !double.IsInteger(value) && (float)((whole - Offset) / Scale) == value;
        return isNearestFloat || Math.Abs(product + Offset - whole) <= RoundingError * Math.Abs(product) ? whole : product + Offset;
    }

    internal double Unscaled(double value) => (value - Offset) / Scale is var plain && Math.Abs(plain) is > 1e-9 and < 1e15
        ? (double)(decimal)plain
        : plain;

    internal PointSource Validated(string point)
    {
        if (Quantity == default && Compute is null && Fixed is null)
        {
            throw Setting.Refused($"The quantity of {point}", null, "a name");
        }

        if (!double.IsNormal(Scale))
        {
            throw Setting.Refused($"The scale of {point}", Scale, "a number other than 0");
        }

        Setting.InRange($"The offset of {point}", Offset, double.MinValue, double.MaxValue);
        Setting.InRange($"The rollover of {point}", Rollover ?? 2, 2, 1L << 32);
        return this;
    }

    private string DerivedUnit() => (Quantity.Standard?.Unit ?? "", Scale) switch
    {
        (var unit, 1) => unit,
        ("", 100) => "%",
        (not ("" or "%") and var unit, 1e-3) => "k" + unit,
        (not ("" or "%") and var unit, 1e-6) => "M" + unit,
        (var unit, _) => string.Create(CultureInfo.InvariantCulture, $"{1 / Scale:0.############} {unit}").TrimEnd(),
    };
}
