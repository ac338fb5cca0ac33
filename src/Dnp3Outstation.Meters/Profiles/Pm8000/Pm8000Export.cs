using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>A measurement that masters read, as one of the meter's DNP Slave Export modules describes it.</summary>
public sealed record Pm8000Export
{
    /// <summary>The name of the quantity: a standard one, or with a <see cref="Type"/> any that the backend supplies.</summary>
    public string Quantity { get; init; } = "";

    /// <summary>Analog input, counter or binary input. By default it follows from the quantity.</summary>
    public PointType? Type { get; init; }

    /// <summary>
    /// The point index. By default it follows the previous export of its type, and the factory's points. An export with the index of a
    /// factory point replaces that point.
    /// </summary>
    public int? Index { get; init; }

    /// <summary>What logs and descriptions call the point. By default the quantity's name.</summary>
    public string? Name { get; init; }

    /// <summary>
    /// What the meter's own unit is multiplied by: kW, kWh and their kin, power factor in percent, else the base unit. 1 by default.
    /// </summary>
    public double Scale { get; init; } = 1;

    /// <summary>What is added after scaling, in counts on the wire. 0 by default.</summary>
    public double Offset { get; init; }

    /// <summary>
    /// The count at which a counter rolls over to zero, such as 10,000,000. By default it wraps at its variation's width.
    /// </summary>
    public long? Rollover { get; init; }

    /// <summary>The class of its change events, 1 to 3; 0, the default, for none.</summary>
    public int Class { get; init; }

    /// <summary>The change that must be exceeded for an event, in the scaled unit. 0 by default.</summary>
    public double Deadband { get; init; }

    /// <summary>Whether a counter or an analog can be frozen. Off by default.</summary>
    public bool Freeze { get; init; }

    /// <summary>The class of the event that each freeze makes, 1 to 3; 0, the default, for none.</summary>
    public int FrozenClass { get; init; }

    internal PointType PointType => Type ?? Pm8000Quantity.Of(Quantity).Standard!.Kind switch
    {
        QuantityKind.Counter => PointType.Counter,
        QuantityKind.State or QuantityKind.Output => PointType.BinaryInput,
        _ => PointType.AnalogInput,
    };

    internal PointSource Source
    {
        get
        {
            var quantity = Pm8000Quantity.Of(Quantity);
            var scale = quantity.Standard?.Unit switch
            {
                "W" or "var" or "VA" or "Wh" or "varh" or "VAh" => Scale / 1000,
                "" when quantity.Name.Contains("power-factor", StringComparison.Ordinal) => Scale * 100,
                _ => Scale,
            };
            return new(quantity, scale) { Offset = Offset, Rollover = Rollover };
        }
    }

    internal void Validate(string name)
    {
        Pm8000Quantity.Validate($"{name}.quantity", Quantity, isTyped: Type is not null);
        Setting.OneOf($"{name}.type", PointType, PointType.AnalogInput, PointType.Counter, PointType.BinaryInput);
        Pm8000Quantity.ValidateScale($"{name}.scale", Scale, isBinary: PointType == PointType.BinaryInput);
        Setting.InRange($"{name}.index", Index ?? 0, 0, ushort.MaxValue);
        Setting.InRange($"{name}.offset", Offset, int.MinValue, uint.MaxValue);
        Setting.InRange($"{name}.rollover", Rollover ?? 2, 2, 1L << 32);
        if (Offset != 0 && PointType == PointType.BinaryInput)
        {
            throw Setting.Refused($"{name}.offset", Offset, "0 for a binary input");
        }

        if (Rollover is not null && PointType != PointType.Counter)
        {
            throw Setting.Refused($"{name}.rollover", Rollover, "left out, except for a counter");
        }

        Setting.InRange($"{name}.class", Class, 0, 3);
        Setting.InRange($"{name}.deadband", Deadband, 0, uint.MaxValue);
        Setting.InRange($"{name}.frozenClass", FrozenClass, 0, 3);
        if (Freeze && PointType == PointType.BinaryInput)
        {
            throw Setting.Refused($"{name}.freeze", Freeze, "off for a binary input");
        }

        if (FrozenClass != 0 && !Freeze)
        {
            throw Setting.Refused($"{name}.frozenClass", FrozenClass, "0 unless freeze is on");
        }
    }
}
