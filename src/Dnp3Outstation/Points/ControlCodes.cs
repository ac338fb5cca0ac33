namespace Dnp3Outstation.Points;

/// <summary>The CROB control codes that a binary output accepts. Any other is refused as not supported, before a handler sees it.</summary>
public enum ControlCodes
{
    /// <summary>Latch on, latch off, close and trip.</summary>
    TwoState,

    /// <summary>Pulse on, for an output with no state of its own.</summary>
    Pulse,

    /// <summary>Both of those sets.</summary>
    TwoStateOrPulse,

    /// <summary>Every code, and a count of zero too: the handler decides.</summary>
    Any,
}
