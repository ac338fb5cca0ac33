namespace Dnp3Outstation.Objects;

/// <summary>The result of a control.</summary>
public enum CommandStatus : byte
{
    /// <summary>Accepted, started or queued.</summary>
    Success = 0,

    /// <summary>The operate came after the selection had timed out.</summary>
    Timeout = 1,

    /// <summary>No matching select came before.</summary>
    NoSelect = 2,

    /// <summary>The code or value is not valid.</summary>
    FormatError = 3,

    /// <summary>The point does not exist, or does not take this control.</summary>
    NotSupported = 4,

    /// <summary>The point is busy, or the queue is full.</summary>
    AlreadyActive = 5,

    /// <summary>The output, or its handler, failed.</summary>
    HardwareError = 6,

    /// <summary>The point is under local control.</summary>
    Local = 7,

    /// <summary>The request has too many controls.</summary>
    TooManyOperations = 8,

    /// <summary>The master may not do this.</summary>
    NotAuthorized = 9,

    /// <summary>Local automation prevents it.</summary>
    AutomationInhibit = 10,

    /// <summary>The device cannot take on more work.</summary>
    ProcessingLimited = 11,

    /// <summary>The value is outside the allowed range.</summary>
    OutOfRange = 12,

    /// <summary>A downstream device is under local control.</summary>
    DownstreamLocal = 13,

    /// <summary>The output is in that state already.</summary>
    AlreadyComplete = 14,

    /// <summary>The control is blocked.</summary>
    Blocked = 15,

    /// <summary>The control was cancelled.</summary>
    Cancelled = 16,

    /// <summary>Another master holds the point.</summary>
    BlockedOtherMaster = 17,

    /// <summary>A downstream device did not answer.</summary>
    DownstreamFail = 18,

    /// <summary>The master asked for this control not to be carried out.</summary>
    NonParticipating = 126,

    /// <summary>Any other reason.</summary>
    Undefined = 127,
}
