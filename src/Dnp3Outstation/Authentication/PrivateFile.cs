using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;

namespace Dnp3Outstation.Authentication;

/// <summary>Writes files that only their owner can read, from the moment that they exist, and returns once they are on disk.</summary>
internal static partial class PrivateFile
{
    /// <exception cref="IOException">The file exists already, or cannot be written.</exception>
    public static void Create(string path, byte[] contents) => Explaining(path, () => Write(path, contents));

    /// <summary>A power cut leaves the old contents or the new.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public static void Replace(string path, byte[] contents) => Explaining(path, () =>
    {
        var folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        var temporary = path + ".new";
        File.Delete(temporary);
        Write(temporary, contents);
        File.Move(temporary, path, overwrite: true);
        FlushFolder(folder);
    });

    public static string Cause(Exception error, string path) => error switch
    {
        _ when Directory.Exists(path) => "it is a folder",
        DirectoryNotFoundException => "there is no such folder",
        FileNotFoundException or ArgumentException => "there is no such file",
        UnauthorizedAccessException => "permission was denied",
        _ => error.Message.TrimEnd('.'),
    };

    private static void Explaining(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write '{path}': {Cause(error, path)}.", error);
        }
    }

    private static void Write(string path, byte[] contents)
    {
        using var file = OperatingSystem.IsWindows()
            ? CreateOnWindows(path)
            : new FileStream(path, new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
            });
        file.Write(contents);
        file.Flush(flushToDisk: true);
    }

    [SupportedOSPlatform("windows")]
    private static FileStream CreateOnWindows(string path)
    {
        using var identity = WindowsIdentity.GetCurrent();
        var security = new FileSecurity();
        security.SetAccessRuleProtection(isProtected: true, preserveInheritance: false);
        security.AddAccessRule(new(identity.User!, FileSystemRights.FullControl, AccessControlType.Allow));
        return new FileInfo(path).Create(FileMode.CreateNew, FileSystemRights.Modify, FileShare.None, 4096, FileOptions.None, security);
    }

    // A new name is on disk only once its folder is, and .NET cannot open a folder. Some file systems cannot flush one at all.
    private static void FlushFolder(string folder)
    {
        var descriptor = OperatingSystem.IsWindows() ? -1 : Open(folder, 0);
        if (descriptor >= 0)
        {
            using var handle = new Microsoft.Win32.SafeHandles.SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
