namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Where in a three-phase circuit a quantity is measured.</summary>
public enum Phase
{
    /// <summary>Phase 1, or A; for a voltage, to neutral.</summary>
    L1,

    /// <summary>Phase 2, or B; for a voltage, to neutral.</summary>
    L2,

    /// <summary>Phase 3, or C; for a voltage, to neutral.</summary>
    L3,

    /// <summary>The neutral conductor.</summary>
    Neutral,

    /// <summary>Between phases 1 and 2.</summary>
    L12,

    /// <summary>Between phases 2 and 3.</summary>
    L23,

    /// <summary>Between phases 3 and 1.</summary>
    L31,

    /// <summary>All phases together.</summary>
    Total,
}
