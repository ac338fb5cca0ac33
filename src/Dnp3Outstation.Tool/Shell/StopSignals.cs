using System.Runtime.InteropServices;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation. A second one ends the process at once.</summary>
internal sealed class StopSignals : IDisposable
{
    // Not disposed: a signal may still be on its way to the handler.
    private static readonly CancellationTokenSource Stopping = new();

    private readonly PosixSignalRegistration _interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
    private readonly PosixSignalRegistration _terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

    public CancellationToken Token { get; } = Stopping.Token;

    public void Dispose()
    {
        _interrupt.Dispose();
        _terminate.Dispose();
    }

    public static void Stop(PosixSignalContext context)
    {
        context.Cancel = !Stopping.IsCancellationRequested;
        _ = Stopping.CancelAsync();
    }
}
