using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Files.Folders;

/// <summary>
/// A folder that was reached without passing a link. On Linux it is held open and addressed by its handle, so a link that is swapped
/// in later leads nowhere. Elsewhere each step is only checked as it is taken.
/// </summary>
internal sealed class OpenFolder : IDisposable
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly SafeFileHandle? _handle;

    private OpenFolder(string path, bool isRoot)
    {
        _handle = LinuxFiles.IsAvailable ? LinuxFiles.OpenFolder(path, followsLink: isRoot) : null;
        Location = _handle is null ? path : LinuxFiles.PathOf(_handle);
    }

    /// <summary>Good only until this is disposed of.</summary>
    public string Location { get; }

    public static FileTransferException NotOrdinary() => new(FileStatus.PermissionDenied, "it is not an ordinary file or directory");

    /// <summary>Opens a folder below the root. Null if there is none.</summary>
    public static OpenFolder? Walk(string root, string path)
    {
        OpenFolder? folder = new(root, isRoot: true);
        foreach (var part in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            using var parent = folder;
            folder = parent?.Enter(part);
        }

        return folder;
    }

    public string PathOf(string name) => Path.Join(Location, name);

    public OpenFolder? Enter(string name) => Find(name) is DirectoryInfo ? new(PathOf(name), isRoot: false) : null;

    /// <summary>The file or folder of that name, or null. Anything that masters may not touch is refused.</summary>
    public FileSystemInfo? Find(string name)
    {
        if (!IsServed(name))
        {
            throw new FileTransferException(FileStatus.PermissionDenied, "the name is reserved");
        }

        var found = Look(name);
        return found is null || IsOrdinary(found) ? found : throw NotOrdinary();
    }

    /// <summary>The ordinary files and folders that a master could name.</summary>
    public IEnumerable<FileSystemInfo> Entries(CancellationToken cancellationToken)
    {
        foreach (var name in Names("*").Where(IsServed))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (Look(name) is { } found && IsOrdinary(found))
            {
                yield return found;
            }
        }
    }

    public IEnumerable<FileInfo> FilesStartingWith(string prefix) => Names(prefix + "*").Select(Look).OfType<FileInfo>().Where(IsOrdinary);

    public SafeFileHandle OpenRead(string name) => _handle is null
        ? File.OpenHandle(PathOf(name), share: FileShare.ReadWrite | FileShare.Delete)
        : LinuxFiles.OpenFile(PathOf(name));

    /// <summary>Puts a rename or a deletion on disk.</summary>
    public void Flush()
    {
        if (_handle is not null)
        {
            RandomAccess.FlushToDisk(_handle);
        }
    }

    public void Dispose() => _handle?.Dispose();

    private static bool IsServed(string name) => FilePath.IsPart(name)
        && !name.StartsWith(FolderUpload.Prefix, StringComparison.OrdinalIgnoreCase)
        && !(OperatingSystem.IsWindows() && WindowsNames.IsSpecial(name));

    private static bool IsOrdinary(FileSystemInfo found) => !found.Attributes.HasFlag(FileAttributes.ReparsePoint)
        && !(found is FileInfo { Length: 0 } && LinuxFiles.IsAvailable && LinuxFiles.IsSpecial(found.FullName));

    private IEnumerable<string> Names(string pattern) =>
        Directory.EnumerateFileSystemEntries(Location, pattern, Everything).Select(path => Path.GetFileName(path));

    private FileSystemInfo? Look(string name) =>
        new FileInfo(PathOf(name)) is { Exists: true } file ? file : new DirectoryInfo(PathOf(name)) is { Exists: true } folder
            ? folder
            : null;
}
