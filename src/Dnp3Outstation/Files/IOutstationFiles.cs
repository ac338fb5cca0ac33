using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Files;

/// <summary>
/// The files that masters can transfer. Calls come with no lock held, and have the handler timeout to finish. An outstation makes one
/// at a time, unless one has timed out. To refuse, throw <see cref="FileTransferException"/>; any other exception is logged, and the
/// master gets a status without its text.
/// </summary>
public interface IOutstationFiles
{
    /// <summary>Describes a file or a directory. Null if there is none.</summary>
    ValueTask<FileEntry?> FindAsync(FileRequest request, CancellationToken cancellationToken);

    /// <summary>The entries of a directory.</summary>
    ValueTask<IReadOnlyList<FileEntry>> ListAsync(FileRequest request, CancellationToken cancellationToken);

    /// <summary>Opens a file. The stream must know its length. The outstation reads it from the start, and disposes of it.</summary>
    ValueTask<Stream> OpenReadAsync(FileRequest request, CancellationToken cancellationToken);

    /// <summary>Begins a file that is to replace any of that name. Refuses by default.</summary>
    ValueTask<IFileUpload> CreateAsync(FileRequest request, CancellationToken cancellationToken) => throw FileTransferException.ReadOnly();

    /// <summary>Deletes a file. Refuses by default.</summary>
    ValueTask DeleteAsync(FileRequest request, CancellationToken cancellationToken) => throw FileTransferException.ReadOnly();
}

/// <summary>
/// A file that a master is writing. It is always disposed of. If that happens without a commit, the old file must be left unchanged.
/// </summary>
public interface IFileUpload : IAsyncDisposable
{
    /// <summary>Adds the next octets. A block that the master repeats comes only once.</summary>
    ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken);

    /// <summary>
    /// Puts the complete file in place. If the token is cancelled, the master gets a failure, so check it before the last step.
    /// </summary>
    ValueTask CommitAsync(CancellationToken cancellationToken);
}

/// <summary>Which file a master means.</summary>
/// <param name="Path">Such as "logs/day.csv", or empty for the root. It has no "..", backslash or control character.</param>
/// <param name="Source">Who asks.</param>
public readonly record struct FileRequest(string Path, RequestSource Source);

/// <summary>A file or a directory.</summary>
/// <param name="Name">Its name, without the directory.</param>
/// <param name="Size">A file's octets, or the number of a directory's entries.</param>
public sealed record FileEntry(string Name, long Size)
{
    /// <summary>Whether it is a directory.</summary>
    public bool IsDirectory { get; init; }

    /// <summary>When it was last written, if that is known.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Whether masters are shown that they may write it.</summary>
    public bool IsWritable { get; init; }
}
