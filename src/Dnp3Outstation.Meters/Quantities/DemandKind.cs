namespace Dnp3Outstation.Meters.Quantities;

/// <summary>The ways of averaging a quantity over demand periods.</summary>
public enum DemandKind
{
    /// <summary>The mean over the last period that has ended.</summary>
    Block,

    /// <summary>The mean over the last few periods that have ended.</summary>
    Sliding,

    /// <summary>What the present period would average if the quantity were zero for the rest of it.</summary>
    Accumulated,

    /// <summary>What the sliding demand will be when the present period ends, if the quantity stays as it is.</summary>
    Predicted,
}
