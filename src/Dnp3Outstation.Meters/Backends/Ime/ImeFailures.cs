namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The failures that the meter reports.</summary>
[Flags]
public enum ImeFailures
{
    /// <summary>No failure.</summary>
    None = 0,

    /// <summary>The voltages are in the wrong phase sequence.</summary>
    PhaseSequence = 1 << 0,

    /// <summary>The set-up data is wrong.</summary>
    SetupData = 1 << 1,

    /// <summary>A module is in the wrong slot.</summary>
    SlotPosition = 1 << 2,

    /// <summary>The calibration data is wrong.</summary>
    CalibrationData = 1 << 3,

    /// <summary>An error on slot 0.</summary>
    Slot0 = 1 << 4,

    /// <summary>An error on slot 1.</summary>
    Slot1 = 1 << 5,

    /// <summary>An error on slot 2.</summary>
    Slot2 = 1 << 6,

    /// <summary>An error on slot 3.</summary>
    Slot3 = 1 << 7,

    /// <summary>No communication with the analog output in slot 2.</summary>
    AnalogOutputSlot2 = 1 << 8,

    /// <summary>No communication with the analog output in slot 3.</summary>
    AnalogOutputSlot3 = 1 << 9,

    /// <summary>No communication with the input and output module in slot 2.</summary>
    InputOutputSlot2 = 1 << 10,

    /// <summary>No communication with the input and output module in slot 3.</summary>
    InputOutputSlot3 = 1 << 11,

    /// <summary>No communication with the temperature module in slot 3.</summary>
    TemperatureSlot3 = 1 << 12,

    /// <summary>No communication with the memory module in slot 0.</summary>
    MemorySlot0 = 1 << 13,
}

/// <summary>The failure registers.</summary>
/// <param name="Current">The failures now.</param>
/// <param name="Last">The failures of the last event.</param>
/// <param name="LastTime">The time of the last event by the module's clock; null when the registers hold no valid date.</param>
public sealed record ImeFailureReport(ImeFailures Current, ImeFailures Last, DateTime? LastTime);
