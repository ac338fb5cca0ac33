namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// Where values come from and where commands go. Implement it for a source that pushes its values; derive from
/// <see cref="PolledMeter"/> for one that must be asked. A backend given to several outstations runs once and feeds them all.
/// </summary>
public interface IMeterBackend
{
    /// <summary>When the backend counts as stalled, and how it is retried.</summary>
    SupervisionOptions Supervision => SupervisionOptions.Default;

    /// <summary>
    /// Whether a command that succeeds always shows as the output's status, pulses included. By default it does only for an output
    /// that the backend has never published.
    /// </summary>
    bool EchoesOutputs => false;

    /// <summary>
    /// Publishes readings until cancelled. If it throws or stalls, every point turns COMM_LOST and it is called again, with a new
    /// context, after a back-off. If it returns, the last values stand and it is not called again.
    /// </summary>
    Task RunAsync(MeterContext context, CancellationToken cancellationToken);

    /// <summary>
    /// Says at once, and without acting, why a command could not be carried out, so that its select fails. Null, the default, lets the
    /// select succeed.
    /// </summary>
    CommandResult? CheckCommand(MeterCommand command) => null;

    /// <summary>
    /// Carries out a command, perhaps while others are in progress. Answer <see cref="CommandResult.NotSupported"/> to any kind that
    /// you do not know: more may be added. Before a reset succeeds, publish the values that it leaves.
    /// </summary>
    ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken) => new(CommandResult.NotSupported);
}
