namespace Dnp3Outstation.Objects;

/// <summary>How an analog value becomes an integer on the wire.</summary>
public enum IntegerConversion
{
    /// <summary>Round to nearest; clamp what does not fit, and flag it as over range.</summary>
    RoundAndClamp = 0,

    /// <summary>Drop the fraction, and keep the low 16 or 32 bits.</summary>
    TruncateAndWrap = 1,
}
