namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// Where values come from and where commands go. Implement it for a source that pushes its values; derive from
/// <see cref="PolledMeter"/> for one that must be asked. A backend given to several outstations runs once and feeds them all.
/// </summary>
public interface IMeterBackend
{
    /// <summary>The backend's stall timeout and retry delays.</summary>
    SupervisionOptions Supervision => SupervisionOptions.Default;

    /// <summary>
    /// Whether a successful command, including a pulse, always sets the output's status. By default it does so only for an output that the
    /// backend has never published.
    /// </summary>
    bool EchoesOutputs => false;

    /// <summary>
    /// Publishes readings until cancelled. If it throws or stalls, every point turns COMM_LOST and it is called again, with a new context,
    /// after a back-off. If it returns, the points keep their last values and it is not called again.
    /// </summary>
    Task RunAsync(MeterContext context, CancellationToken cancellationToken);

    /// <summary>
    /// Checks a command for a select, without acting or blocking. Return the reason why it would fail. Null, the default, lets the select
    /// succeed.
    /// </summary>
    CommandResult? CheckCommand(MeterCommand command) => null;

    /// <summary>
    /// Carries out a command, perhaps while others are in progress. Answer <see cref="CommandResult.NotSupported"/> to any kind that
    /// you do not know: more may be added. Before a reset succeeds, publish the values that it leaves.
    /// </summary>
    ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken) => new(CommandResult.NotSupported);
}
