using System.Runtime.InteropServices;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Linux allows 1,024 open files unless asked for more. The .NET runtime asks, but a native build does not.</summary>
internal static class OpenFileLimit
{
    private const int OpenFiles = 7;

    /// <summary>A failure is left to show when a port cannot be opened, with a message that names this limit.</summary>
    public static void Raise()
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        // The plain functions take 32-bit fields on 32-bit glibc and 64-bit ones on any musl. The "64" ones always take 64-bit fields,
        // and only musl lacks them.
        try
        {
            if (GetLimit64(OpenFiles, out var limit) == 0)
            {
                _ = SetLimit64(OpenFiles, limit with { Soft = limit.Hard });
            }
        }
        catch (EntryPointNotFoundException)
        {
            if (GetLimit(OpenFiles, out var limit) == 0)
            {
                _ = SetLimit(OpenFiles, limit with { Soft = limit.Hard });
            }
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit64")]
    private static extern int GetLimit64(int resource, out Limit limit);

    [DllImport("libc", EntryPoint = "setrlimit64")]
    private static extern int SetLimit64(int resource, in Limit limit);

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, out Limit limit);

    [DllImport("libc", EntryPoint = "setrlimit")]
    private static extern int SetLimit(int resource, in Limit limit);

    private readonly record struct Limit(ulong Soft, ulong Hard);
}
