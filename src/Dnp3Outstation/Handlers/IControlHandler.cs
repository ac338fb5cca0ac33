namespace Dnp3Outstation.Handlers;

/// <summary>
/// Handles whole control requests. An outstation calls its control handlers one at a time, on the thread pool, holding no lock. If a call
/// throws, commands without a result get HARDWARE_ERROR; if it exceeds the handler timeout, its token is cancelled and they get
/// DOWNSTREAM_FAIL.
/// </summary>
public interface IControlHandler
{
    /// <summary>Refuses commands by completing them, without acting. Called for a select, and again before every operate.</summary>
    ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken);

    /// <summary>
    /// Carries out and completes commands that have no status yet. Any left without one goes to the next handler, such as a profile's;
    /// after the last it is reported as not supported.
    /// </summary>
    ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken);
}
