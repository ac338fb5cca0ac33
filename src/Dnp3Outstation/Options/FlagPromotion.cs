namespace Dnp3Outstation.Options;

/// <summary>When a variation without flags is replaced, in the response, by the matching variation with flags.</summary>
public enum FlagPromotion
{
    /// <summary>
    /// Whenever the point's flags are not just ONLINE, or its value does not fit the variation. This is the standard's rule.
    /// </summary>
    Always,

    /// <summary>Only when the point's flags are not just ONLINE. A value that does not fit is clamped, and sent without flags.</summary>
    ForQuality,

    /// <summary>The variation asked for is always the one sent.</summary>
    Never,
}
