namespace Dnp3Outstation.Points;

/// <summary>The state of a double-bit input.</summary>
public enum DoubleBit
{
    /// <summary>Between the two positions.</summary>
    Intermediate,

    /// <summary>Open.</summary>
    Off,

    /// <summary>Closed.</summary>
    On,

    /// <summary>Both contacts are made, which is a fault.</summary>
    Indeterminate,
}
