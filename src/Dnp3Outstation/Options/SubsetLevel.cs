namespace Dnp3Outstation.Options;

/// <summary>A subset level of IEEE 1815: the objects and behaviour that every master of that level must understand.</summary>
public enum SubsetLevel
{
    /// <summary>No subset level. Analogs are floats, and events have time stamps.</summary>
    None = 0,

    /// <summary>Level 2, for meters and other intelligent devices.</summary>
    Level2 = 2,

    /// <summary>Level 3, which adds frozen counter events and 32-bit analog outputs.</summary>
    Level3 = 3,
}
