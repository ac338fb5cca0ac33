namespace Dnp3Outstation.Objects;

/// <summary>The operation type of a control relay output block (CROB).</summary>
public enum OperationType
{
    /// <summary>Nothing; used with the clear bit.</summary>
    None,

    /// <summary>On for the on-time, then off.</summary>
    PulseOn,

    /// <summary>Off for the off-time, then on.</summary>
    PulseOff,

    /// <summary>On, and stay so.</summary>
    LatchOn,

    /// <summary>Off, and stay so.</summary>
    LatchOff,
}

/// <summary>The trip-close code of a CROB: which of an output's two relays it operates.</summary>
public enum TripClose
{
    /// <summary>The output has one relay.</summary>
    None,

    /// <summary>The close relay.</summary>
    Close,

    /// <summary>The trip relay.</summary>
    Trip,

    /// <summary>Not defined by the standard.</summary>
    Reserved,
}

/// <summary>The control code of a control relay output block (CROB).</summary>
/// <param name="Value">The octet on the wire.</param>
public readonly record struct ControlCode(byte Value)
{
    /// <summary>0x01.</summary>
    public static ControlCode PulseOn => new(0x01);

    /// <summary>0x03.</summary>
    public static ControlCode LatchOn => new(0x03);

    /// <summary>0x04.</summary>
    public static ControlCode LatchOff => new(0x04);

    /// <summary>0x41: pulse the close relay.</summary>
    public static ControlCode Close => new(0x41);

    /// <summary>0x81: pulse the trip relay.</summary>
    public static ControlCode Trip => new(0x81);

    /// <summary>Bits 0 to 3.</summary>
    public OperationType Operation => (OperationType)(Value & 0x0F);

    /// <summary>Bit 4, which is obsolete.</summary>
    public bool Queue => (Value & 0x10) != 0;

    /// <summary>Bit 5: cancel what the output is doing.</summary>
    public bool Clear => (Value & 0x20) != 0;

    /// <summary>Bits 6 and 7.</summary>
    public TripClose TripClose => (TripClose)(Value >> 6);

    /// <summary>True for latch on and close, false for latch off and trip, and null for any other code.</summary>
    public bool? State => (TripClose, Operation) switch
    {
        (TripClose.None, OperationType.LatchOn) or (TripClose.Close, OperationType.PulseOn) => true,
        (TripClose.None, OperationType.LatchOff) or (TripClose.Trip, OperationType.PulseOn) => false,
        _ => null,
    };

    /// <inheritdoc/>
    public override string ToString() =>
        $"{(TripClose == TripClose.None ? "" : $"{TripClose} ")}{Operation}{(Queue ? " Queue" : "")}{(Clear ? " Clear" : "")}";
}
