using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>An output that masters control, as one of the meter's DNP Slave Import modules describes it.</summary>
public sealed record Pm8000Import
{
    /// <summary>
    /// The output: <c>relay.1</c>, <c>setpoint.1</c> and so on, or with a <see cref="Type"/> any name that the backend knows.
    /// </summary>
    public string Quantity { get; init; } = "";

    /// <summary>Binary output or analog output. By default it follows from the quantity.</summary>
    public PointType? Type { get; init; }

    /// <summary>What logs and descriptions call the point. By default the quantity's name.</summary>
    public string? Name { get; init; }

    /// <summary>1, the default, for a relay that is latched or pulsed; 2 for a pair that is tripped and closed.</summary>
    public int PointsPerAddress { get; init; } = 1;

    /// <summary>
    /// With two points, the relay that trips; <see cref="Quantity"/> is then the one that closes. Without it the backend drives the
    /// pair as one output.
    /// </summary>
    public string? TripQuantity { get; init; }

    /// <summary>What an analog output's value is multiplied by on the wire. 1 by default.</summary>
    public double Scale { get; init; } = 1;

    internal PointType PointType =>
        Type ?? (Pm8000Quantity.Of(Quantity).Standard!.Kind == QuantityKind.Setpoint ? PointType.AnalogOutput : PointType.BinaryOutput);

    internal void Validate(string name)
    {
        ValidateOutput($"{name}.quantity", Quantity);
        Setting.OneOf($"{name}.type", PointType, PointType.BinaryOutput, PointType.AnalogOutput);
        Pm8000Quantity.ValidateScale($"{name}.scale", Scale, isBinary: PointType == PointType.BinaryOutput);
        Setting.InRange($"{name}.pointsPerAddress", PointsPerAddress, 1, PointType == PointType.BinaryOutput ? 2 : 1);
        if (TripQuantity is not null)
        {
            ValidateOutput($"{name}.tripQuantity", TripQuantity);
            if (PointsPerAddress != 2 || Pm8000Quantity.Of(TripQuantity) == Pm8000Quantity.Of(Quantity))
            {
                throw Setting.Refused($"{name}.tripQuantity", TripQuantity, "a second relay, with two points per address");
            }
        }
    }

    private void ValidateOutput(string name, string text)
    {
        Pm8000Quantity.Validate(name, text, isTyped: Type is not null);
        if (Pm8000Quantity.Of(text).Standard is { Kind: not (QuantityKind.Output or QuantityKind.Setpoint) })
        {
            throw Setting.Refused(name, text, "an output, such as relay.1 or setpoint.1");
        }
    }
}
