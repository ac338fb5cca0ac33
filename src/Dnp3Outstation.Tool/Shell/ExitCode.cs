namespace Dnp3Outstation.Tool.Shell;

/// <summary>What the process returns. Scripts rely on the numbers.</summary>
internal enum ExitCode
{
    Success = 0,

    /// <summary>The command ran and its result is negative, as when a control is refused.</summary>
    Failed = 1,

    /// <summary>The command line, a setting or an input file is wrong. Trying again will not help.</summary>
    BadInput = 2,

    /// <summary>A port, a device, a peer, a store or an output file cannot be used. Trying again may help.</summary>
    Unavailable = 3,

    /// <summary>A control was sent, and whether it was carried out is not known. Look before trying again.</summary>
    OutcomeUnknown = 4,

    /// <summary>A fault in the tool itself.</summary>
    Internal = 70,

    /// <summary>Stopped by a signal before its work was done.</summary>
    Interrupted = 130,
}
