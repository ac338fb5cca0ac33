namespace Dnp3Outstation.Files;

/// <summary>A file operation was refused. Thrown by an <see cref="IOutstationFiles"/>, its status and message go to the master.</summary>
public sealed class FileTransferException : IOException
{
    /// <summary>Makes a refusal.</summary>
    /// <param name="status">Any but <see cref="FileStatus.Success"/>.</param>
    /// <param name="message">The cause, in a few words.</param>
    public FileTransferException(FileStatus status, string message)
        : base(message)
    {
        Setting.Require(status != FileStatus.Success, nameof(status), status, "a failure");
        Status = status;
    }

    /// <summary>The status on the wire.</summary>
    public FileStatus Status { get; }

    internal static FileTransferException NotFound() => new(FileStatus.NotFound, "there is no such file or directory");

    internal static FileTransferException ReadOnly() => new(FileStatus.PermissionDenied, "it is read-only");

    internal static FileTransferException IsDirectory() => new(FileStatus.PermissionDenied, "it is a directory");

    internal static FileTransferException Full() => new(FileStatus.BufferOverrun, "there is no room left");
}
