namespace Dnp3Outstation.Meters.Quantities;

/// <summary>How far a reading can be trusted, and so which flags a master sees.</summary>
public enum ReadingQuality
{
    /// <summary>Nothing has been read yet: RESTART.</summary>
    Pending,

    /// <summary>A present, true value: ONLINE.</summary>
    Good,

    /// <summary>The true value is beyond what the meter can measure: ONLINE and, on an analog, OVER_RANGE.</summary>
    OverRange,

    /// <summary>The meter answers but has no valid value: not ONLINE. The last value is kept.</summary>
    Unavailable,

    /// <summary>The meter does not answer: COMM_LOST. The last value is kept.</summary>
    CommunicationLost,

    /// <summary>The meter does not have this quantity, and it cannot be derived: not ONLINE.</summary>
    NotSupplied,
}

/// <summary>The value of one quantity.</summary>
/// <param name="Quantity">What was measured.</param>
/// <param name="Value">The value, in base units; 0 or 1 for a state. One that is not finite counts as unavailable.</param>
/// <param name="Quality">How far it can be trusted.</param>
/// <param name="Time">When it was measured; null for now, by the outstation's clock.</param>
public readonly record struct Reading(
    Quantity Quantity, double Value, ReadingQuality Quality = ReadingQuality.Good, DateTimeOffset? Time = null)
{
    /// <summary>The reading of a state or an output.</summary>
    public Reading(Quantity quantity, bool state, ReadingQuality quality = ReadingQuality.Good, DateTimeOffset? time = null)
        : this(quantity, state ? 1 : 0, quality, time)
    {
    }

    /// <summary>The value of a <see cref="QuantityKind.Text"/> quantity.</summary>
    public string? Text { get; init; }

    /// <summary>Whether the value is a present one, which a master sees as ONLINE.</summary>
    public bool IsOnline => Quality is ReadingQuality.Good or ReadingQuality.OverRange;

    /// <summary>Says that the device behind a quantity does not answer. Its last value is kept.</summary>
    public static Reading Lost(Quantity quantity) => new(quantity, 0, ReadingQuality.CommunicationLost);

    /// <summary>Says that the meter has no valid value for a quantity. Its last value is kept.</summary>
    public static Reading Unavailable(Quantity quantity) => new(quantity, 0, ReadingQuality.Unavailable);
}
