namespace Dnp3Outstation.Options;

/// <summary>How a response that needs several fragments is sent.</summary>
public enum MultiFragment
{
    /// <summary>Each fragment but the last waits for its confirm.</summary>
    Confirmed,

    /// <summary>Fragments follow each other at an interval. Only those with events wait for a confirm.</summary>
    Paced,

    /// <summary>The request is refused with a parameter error, unless it is for events alone: then it gets the oldest that fit.</summary>
    Never,
}
