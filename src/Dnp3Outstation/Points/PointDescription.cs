namespace Dnp3Outstation.Points;

/// <summary>The ways in which an output can be operated.</summary>
[Flags]
public enum ControlOperations
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>Select before operate.</summary>
    SelectOperate = 1,

    /// <summary>Direct operate.</summary>
    DirectOperate = 2,

    /// <summary>Direct operate with no acknowledgement.</summary>
    DirectOperateNoAck = 4,

    /// <summary>The control code PULSE_ON.</summary>
    PulseOn = 8,

    /// <summary>The control code PULSE_OFF.</summary>
    PulseOff = 16,

    /// <summary>The control code LATCH_ON.</summary>
    LatchOn = 32,

    /// <summary>The control code LATCH_OFF.</summary>
    LatchOff = 64,

    /// <summary>The control code TRIP.</summary>
    Trip = 128,

    /// <summary>The control code CLOSE.</summary>
    Close = 256,
}

/// <summary>
/// What a point's value means, for setting up a master. The engineering value is the number sent x <see cref="ScaleFactor"/> +
/// <see cref="ScaleOffset"/>, in <see cref="Unit"/>. A description changes nothing on the wire.
/// </summary>
public sealed record PointDescription
{
    /// <summary>What the point shows, such as the name of a quantity.</summary>
    public string Text { get; init; } = "";

    /// <summary>The unit, such as "kW".</summary>
    public string Unit { get; init; } = "";

    /// <summary>The engineering value of one count. 1 by default.</summary>
    public double ScaleFactor { get; init; } = 1;

    /// <summary>The engineering value of a count of 0.</summary>
    public double ScaleOffset { get; init; }

    /// <summary>The count at which a counter rolls over to zero, if that is below 2^32.</summary>
    public long? Rollover { get; init; }

    /// <summary>The operations that an output's handler refuses, although the point's options and the request table allow them.</summary>
    public ControlOperations Refuses { get; init; }

    /// <summary>This description for an analog input that is read in one static variation, which <c>Scale16</c> may rescale.</summary>
    public PointDescription InVariation(int variation, PointOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (variation is not (2 or 4) || options.Scale16 is not { } range)
        {
            return this;
        }

        double lowest = range.Low < 0 ? short.MinValue : 0;
        var step = (range.High - range.Low) / (short.MaxValue - lowest);
        return this with { ScaleFactor = step * ScaleFactor, ScaleOffset = ((range.Low - (lowest * step)) * ScaleFactor) + ScaleOffset };
    }
}
