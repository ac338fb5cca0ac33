namespace Dnp3Outstation.Files;

/// <summary>The result of a file operation, as group 70 carries it.</summary>
public enum FileStatus : byte
{
    /// <summary>It was done.</summary>
    Success = 0,

    /// <summary>The name or the operation is not allowed.</summary>
    PermissionDenied = 1,

    /// <summary>The mode is unknown, or is not the one that the file was opened in.</summary>
    InvalidMode = 2,

    /// <summary>There is no such file or directory.</summary>
    NotFound = 3,

    /// <summary>The file is open under another handle.</summary>
    Locked = 4,

    /// <summary>The master has as many files open as it may.</summary>
    TooManyOpen = 5,

    /// <summary>The master has no open file with that handle.</summary>
    InvalidHandle = 6,

    /// <summary>The block is larger than was agreed.</summary>
    InvalidBlockSize = 7,

    /// <summary>The device that holds the file cannot be reached.</summary>
    CommunicationLost = 8,

    /// <summary>The transfer cannot be aborted.</summary>
    CannotAbort = 9,

    /// <summary>The file is not open.</summary>
    NotOpened = 16,

    /// <summary>The file was closed because it had been idle.</summary>
    HandleExpired = 17,

    /// <summary>The file is larger than was announced or is allowed, or there is no room for it.</summary>
    BufferOverrun = 18,

    /// <summary>The file system failed, or the file is incomplete.</summary>
    Fatal = 19,

    /// <summary>The block is not the next one.</summary>
    BlockOutOfSequence = 20,

    /// <summary>Any other failure.</summary>
    Undefined = 255,
}
