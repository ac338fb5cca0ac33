using Dnp3Outstation.Files.Folders;

namespace Dnp3Outstation.Files;

/// <summary>
/// The ordinary files of a folder and its subfolders. Symbolic links inside it are never followed. A file that a master writes goes to
/// a temporary one beside it, which replaces the old one when it is whole and on disk.
/// </summary>
public sealed class FolderFiles : IOutstationFiles
{
    /// <summary>Serves a folder, read-only unless <see cref="IsWritable"/> is set.</summary>
    /// <exception cref="ArgumentException">There is no such folder.</exception>
    public FolderFiles(string folder)
    {
        Setting.Require(Directory.Exists(folder), "The folder", folder, "a folder that exists");
        Folder = Path.GetFullPath(folder);
    }

    /// <summary>The folder's full path.</summary>
    public string Folder { get; }

    /// <summary>Whether masters may write and delete files. Off by default.</summary>
    public bool IsWritable { get; init; }

    /// <summary>
    /// The disk space, in octets, that must stay free for events and logs when a master writes a file. 16 MiB by default.
    /// </summary>
    public long MinFreeSpace { get; init; } = 16 << 20;

    /// <inheritdoc/>
    public ValueTask<FileEntry?> FindAsync(FileRequest request, CancellationToken cancellationToken) => DiskThread.Run(() =>
    {
        var path = FilePath.Require(request.Path);
        using var parent = OpenFolder.Walk(Folder, FilePath.DirectoryOf(path));
        return parent is null ? null
            : path.Length == 0 ? new("", parent.Entries(cancellationToken).Count()) { IsDirectory = true, IsWritable = IsWritable }
            : parent.Find(FilePath.NameOf(path)) is { } found ? Describe(parent, found, cancellationToken)
            : null;
    });

    /// <inheritdoc/>
    public ValueTask<IReadOnlyList<FileEntry>> ListAsync(FileRequest request, CancellationToken cancellationToken) =>
        DiskThread.Run<IReadOnlyList<FileEntry>>(() =>
        {
            using var folder = Open(FilePath.Require(request.Path));
            if (IsWritable)
            {
                FolderUpload.RemoveLeftovers(folder);
            }

            var entries = folder.Entries(cancellationToken).Select(entry => Describe(folder, entry, cancellationToken));
            return [.. entries.OrderBy(entry => entry.Name, StringComparer.Ordinal)];
        });

    /// <inheritdoc/>
    public ValueTask<Stream> OpenReadAsync(FileRequest request, CancellationToken cancellationToken) => DiskThread.Run(() =>
    {
        var path = FilePath.Require(request.Path);
        using var parent = Open(FilePath.DirectoryOf(path));
        var file = FileIn(parent, path) ?? throw FileTransferException.NotFound();

        // A FIFO or a device has no length. Where the system cannot tell one from an empty file, it is thus never opened.
        return file.Length == 0 ? Stream.Null : new DiskReader(parent.OpenRead(file.Name));
    });

    /// <inheritdoc/>
    public ValueTask<IFileUpload> CreateAsync(FileRequest request, CancellationToken cancellationToken) => DiskThread.Run<IFileUpload>(() =>
    {
        var path = RequireWritable(request);
        var parent = Open(FilePath.DirectoryOf(path));
        try
        {
            var old = WritableFileIn(parent, path);
            FolderUpload.RemoveLeftovers(parent);
            return new FolderUpload(parent, FilePath.NameOf(path), old, MinFreeSpace);
        }
        catch
        {
            parent.Dispose();
            throw;
        }
    });

    /// <inheritdoc/>
    public ValueTask DeleteAsync(FileRequest request, CancellationToken cancellationToken) => DiskThread.Run(() =>
    {
        var path = RequireWritable(request);
        using var parent = Open(FilePath.DirectoryOf(path));
        var file = WritableFileIn(parent, path) ?? throw FileTransferException.NotFound();
        cancellationToken.ThrowIfCancellationRequested();
        file.Delete();
        parent.Flush();
    });

    private static FileInfo? FileIn(OpenFolder parent, string path) =>
        path.Length == 0 ? throw FileTransferException.IsDirectory() : parent.Find(FilePath.NameOf(path)) switch
        {
            DirectoryInfo => throw FileTransferException.IsDirectory(),
            var found => (FileInfo?)found,
        };

    private static FileInfo? WritableFileIn(OpenFolder parent, string path) => FileIn(parent, path) switch
    {
        { IsReadOnly: true } => throw FileTransferException.ReadOnly(),
        var file => file,
    };

    private static int CountEntries(OpenFolder parent, string name, CancellationToken cancellationToken)
    {
        try
        {
            using var child = parent.Enter(name);
            return child?.Entries(cancellationToken).Count() ?? 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A subfolder such as lost+found must not keep its parent from being listed.
            return 0;
        }
    }

    private OpenFolder Open(string path) => OpenFolder.Walk(Folder, path) ?? throw FileTransferException.NotFound();

    private string RequireWritable(FileRequest request) =>
        IsWritable ? FilePath.Require(request.Path) : throw FileTransferException.ReadOnly();

    private FileEntry Describe(OpenFolder parent, FileSystemInfo found, CancellationToken cancellationToken) =>
        new(found.Name, found is FileInfo file ? file.Length : CountEntries(parent, found.Name, cancellationToken))
        {
            IsDirectory = found is DirectoryInfo,
            Time = found.LastWriteTimeUtc,
            IsWritable = IsWritable && !found.Attributes.HasFlag(FileAttributes.ReadOnly),
        };
}
