namespace Dnp3Outstation.Options;

/// <summary>When a point asked for without flags is sent in the matching variation with flags instead.</summary>
public enum FlagPromotion
{
    /// <summary>Whenever it is not plainly online, or does not fit the variation. This is the standard's rule.</summary>
    Always,

    /// <summary>When it is not plainly online. A value that does not fit is only clamped.</summary>
    ForQuality,

    /// <summary>The variation asked for is always the one sent.</summary>
    Never,
}
