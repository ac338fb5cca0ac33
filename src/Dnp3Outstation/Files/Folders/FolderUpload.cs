namespace Dnp3Outstation.Files.Folders;

/// <summary>
/// A temporary file beside the one that it is to replace. It is locked while it is written, which tells it from a leftover.
/// <para>
/// It takes blocks until <see cref="CommitAsync"/> renames it into place. Disposal ends it, and deletes the temporary file if it is still
/// there.
/// </para>
/// </summary>
internal sealed class FolderUpload : IFileUpload
{
    public const string Prefix = ".dnp3-upload-";

    private const UnixFileMode PlainPermissions = (UnixFileMode)0x1FF;

    private static readonly string OwnPrefix = $"{Prefix}{Guid.NewGuid():N}-";
    private static int s_count;

    private readonly OpenFolder _folder;
    private readonly string _name;
    private readonly string _temporary;
    private readonly long _minFreeSpace;
    private readonly FileStream _stream;
    private bool _isDisposed;

    /// <summary>Takes over the folder, unless it throws.</summary>
    public FolderUpload(OpenFolder folder, string name, FileInfo? old, long minFreeSpace)
    {
        _folder = folder;
        _name = name;
        _minFreeSpace = minFreeSpace;
        _temporary = folder.PathOf($"{OwnPrefix}{Interlocked.Increment(ref s_count)}");
        RequireRoom(0);
        var options =
            new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.None, BufferSize = 0 };
        if (old is not null && !OperatingSystem.IsWindows())
        {
            // A private file stays private, from its first octet.
            options.UnixCreateMode = old.UnixFileMode & PlainPermissions;
        }

        _stream = new(_temporary, options);
    }

    /// <summary>Deletes the temporary files of processes that were killed.</summary>
    public static void RemoveLeftovers(OpenFolder folder)
    {
        foreach (var file in folder.FilesStartingWith(Prefix).Where(file => !file.Name.StartsWith(OwnPrefix, StringComparison.Ordinal)))
        {
            try
            {
                // With write access too, since opening a FIFO that was swapped in would otherwise wait.
                File.OpenHandle(file.FullName, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
                file.Delete();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Another process is still writing it.
            }
        }
    }

    public ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken) => DiskThread.Run(() =>
    {
        RequireRoom(octets.Length);
        _stream.Write(octets.Span);
    });

    public ValueTask CommitAsync(CancellationToken cancellationToken) => DiskThread.Run(() =>
    {
        // The umask has narrowed the mode. Looking again also refuses a link or a device that has taken the name meanwhile.
        if (_folder.Find(_name) is FileInfo old && !OperatingSystem.IsWindows())
        {
            KeepPermissions(old);
        }

        _stream.Flush(flushToDisk: true);
        _stream.Dispose();
        cancellationToken.ThrowIfCancellationRequested();
        File.Move(_temporary, _folder.PathOf(_name), overwrite: true);
        _folder.Flush();
    });

    public ValueTask DisposeAsync() => DiskThread.Run(() =>
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        using (_folder)
        {
            _stream.Dispose();
            File.Delete(_temporary);
        }
    });

    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    private void KeepPermissions(FileInfo old)
    {
        try
        {
            File.SetUnixFileMode(_stream.SafeFileHandle, old.UnixFileMode & PlainPermissions);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A memory card with FAT has no permissions.
        }
    }

    private void RequireRoom(int octets)
    {
        // A network share on Windows is no drive, and is left to say itself when it is full. So is a file system without a size.
        if (_minFreeSpace > 0 && !_folder.Location.StartsWith(@"\\", StringComparison.Ordinal)
            && new DriveInfo(_folder.Location) is { TotalSize: > 0 } drive && drive.AvailableFreeSpace - octets < _minFreeSpace)
        {
            throw FileTransferException.Full();
        }
    }
}
