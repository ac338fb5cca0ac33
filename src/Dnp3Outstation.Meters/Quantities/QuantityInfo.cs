namespace Dnp3Outstation.Meters.Quantities;

/// <summary>What sort of value a quantity has.</summary>
public enum QuantityKind
{
    /// <summary>A measured number, such as a voltage.</summary>
    Measurement,

    /// <summary>A number that accumulates, such as an energy.</summary>
    Counter,

    /// <summary>A two-state input: 0 or 1.</summary>
    State,

    /// <summary>A two-state output that can be commanded: 0 or 1.</summary>
    Output,

    /// <summary>A number that can be commanded.</summary>
    Setpoint,

    /// <summary>A switch with two contacts: 0 between positions, 1 off, 2 on, 3 indeterminate.</summary>
    DoubleState,

    /// <summary>A short text, such as a serial number, carried in <see cref="Reading.Text"/>.</summary>
    Text,
}

/// <summary>A quantity with its kind and unit.</summary>
/// <param name="Quantity">The quantity.</param>
/// <param name="Kind">What sort of value it has.</param>
/// <param name="Unit">The unit of its readings, or empty.</param>
public sealed record QuantityInfo(Quantity Quantity, QuantityKind Kind, string Unit = "");
