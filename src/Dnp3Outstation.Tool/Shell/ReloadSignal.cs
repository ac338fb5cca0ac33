using System.Runtime.InteropServices;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>SIGHUP, which asks for a reload. It is also what a closing terminal sends, and then it still ends the process.</summary>
internal static class ReloadSignal
{
    private const int HangUp = 1, ReadOnly = 0;
    private const nint Default = 0, Ignored = 1;

    /// <summary>Null on Windows, where the signal means only that the console is closing.</summary>
    public static IDisposable? Watch(Action reload)
    {
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        // nohup leaves the signal ignored, and .NET does not handle an ignored signal.
        var wasIgnored = SetDisposition(HangUp, Default) == Ignored;
        var endsWithTerminal = !wasIgnored && HasTerminal();
        return PosixSignalRegistration.Create(PosixSignal.SIGHUP, context =>
        {
            // A process that outlived its terminal would keep the port, with nobody to see it or to stop it.
            if (endsWithTerminal && !HasTerminal())
            {
                StopSignals.Stop(context);
                return;
            }

            context.Cancel = true;
            reload();
        });
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetDisposition(int signal, nint disposition);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(in byte path, int flags);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);

    // Only a process that has a controlling terminal can open this, and a hang-up takes that away. File.OpenHandle would throw at the
    // start of every service, and the first exception brings the unwinding tables and the runtime's messages into memory.
    private static bool HasTerminal()
    {
        var descriptor = Open(in "/dev/tty\0"u8[0], ReadOnly);
        if (descriptor < 0)
        {
            return false;
        }

        _ = Close(descriptor);
        return true;
    }
}
