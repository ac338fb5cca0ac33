namespace Dnp3Outstation.Points;

/// <summary>A kind of data, with its own indices and events.</summary>
public enum PointType
{
    /// <summary>Groups 1 and 2.</summary>
    BinaryInput,

    /// <summary>Groups 3 and 4.</summary>
    DoubleBitInput,

    /// <summary>An output's status: groups 10 and 11.</summary>
    BinaryOutput,

    /// <summary>Groups 20 and 22.</summary>
    Counter,

    /// <summary>A counter's value at its last freeze: groups 21 and 23.</summary>
    FrozenCounter,

    /// <summary>Groups 30 and 32.</summary>
    AnalogInput,

    /// <summary>An analog input's value at its last freeze: groups 31 and 33.</summary>
    FrozenAnalog,

    /// <summary>An output's status: groups 40 and 42.</summary>
    AnalogOutput,

    /// <summary>Group 50 variation 4, which has no events.</summary>
    TimeAndInterval,

    /// <summary>Groups 110 and 111.</summary>
    OctetString,

    /// <summary>The record of a control on a binary output: group 13.</summary>
    BinaryCommand,

    /// <summary>The record of a control on an analog output: group 43.</summary>
    AnalogCommand,
}
