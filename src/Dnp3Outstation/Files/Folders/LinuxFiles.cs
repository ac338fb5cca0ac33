using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Files.Folders;

/// <summary>What .NET cannot do: open a file without following a link or waiting for a FIFO, and tell a device from a file.</summary>
internal static partial class LinuxFiles
{
    private const int NoTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000;
    private const int NotPermitted = 1, NoEntry = 2, AccessDenied = 13, NotDirectory = 20, IsLink = 40;

    private static readonly bool HasArmFlags =
        RuntimeInformation.ProcessArchitecture is Architecture.Arm or Architecture.Armv6 or Architecture.Arm64 or Architecture.Ppc64le;

    private static readonly int DirectoryOnly = HasArmFlags ? 0x4000 : 0x10000;
    private static readonly int NoFollow = HasArmFlags ? 0x8000 : 0x20000;

    public static bool IsAvailable { get; } = OperatingSystem.IsLinux() && Directory.Exists("/proc/self/fd");

    /// <summary>A path that leads to what the handle has open, whatever has been renamed since.</summary>
    public static string PathOf(SafeFileHandle handle) => $"/proc/self/fd/{handle.DangerousGetHandle()}";

    public static SafeFileHandle OpenFolder(string path, bool followsLink) =>
        OpenForReading(path, DirectoryOnly | (followsLink ? 0 : NoFollow));

    public static SafeFileHandle OpenFile(string path) => OpenForReading(path, NoFollow);

    /// <summary>Whether this is a FIFO, a socket or a device. False where the C library or the kernel is too old to say.</summary>
    public static bool IsSpecial(string path)
    {
        const int WorkingDirectory = -100, LinkItself = 0x100, WantType = 1, TypeBits = 0xF000, Ordinary = 0x8000;

        // struct statx has 256 octets on every processor, with the mode at octet 28.
        Span<ushort> status = stackalloc ushort[128];
        try
        {
            return Statx(WorkingDirectory, path, LinkItself, WantType, status) == 0 && (status[14] & TypeBits) != Ordinary;
        }
        catch (EntryPointNotFoundException)
        {
            return false;
        }
    }

    private static SafeFileHandle OpenForReading(string path, int flags)
    {
        var descriptor = Open(path, flags | NoTerminal | NonBlocking | CloseOnExec);
        return descriptor >= 0 ? new(descriptor, ownsHandle: true) : throw (Marshal.GetLastPInvokeError() switch
        {
            NoEntry => FileTransferException.NotFound(),
            NotDirectory or IsLink => Folders.OpenFolder.NotOrdinary(),
            NotPermitted or AccessDenied => (Exception)new UnauthorizedAccessException("Permission denied."),
            var other => new IOException(Marshal.GetPInvokeErrorMessage(other), other),
        });
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int directory, string path, int flags, int mask, Span<ushort> status);
}
