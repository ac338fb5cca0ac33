namespace Dnp3Outstation.Options;

/// <summary>How a response that needs several fragments is sent.</summary>
public enum MultiFragment
{
    /// <summary>Each fragment but the last waits for its confirm.</summary>
    Confirmed,

    /// <summary>Fragments follow each other at an interval. Only those with events wait for a confirm.</summary>
    Paced,

    /// <summary>
    /// The request is refused with IIN2.2 (PARAMETER_ERROR). A request for events alone gets the oldest that fit one fragment.
    /// </summary>
    Never,
}
