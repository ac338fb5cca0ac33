using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

public sealed partial class OutstationBuilder
{
    /// <summary>
    /// Operates a binary output. Handlers run one at a time on the thread pool, with no lock held, and their token is cancelled
    /// after <see cref="Options.OutstationOptions.HandlerTimeout"/>. An output with no handler refuses every control.
    /// </summary>
    public OutstationBuilder OnControl(BinaryOutput output, Func<BinaryCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>Operates an analog output, under the same rules as a binary one.</summary>
    public OutstationBuilder OnControl(AnalogOutput output, Func<AnalogCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>Checks and operates the outputs that have no handler of their own, a whole request at a time.</summary>
    public OutstationBuilder OnControls(IControlHandler handler) => Set(handlers => handlers.Controls = Required(handler));

    /// <summary>
    /// Takes part in a freeze-and-clear, and returns false to refuse it. Without a handler the counters read zero only until their
    /// next update.
    /// </summary>
    public OutstationBuilder OnClear(Func<ClearRequest, CancellationToken, ValueTask<bool>> handler) =>
        Set(handlers => handlers.Clear = Required(handler));

    /// <summary>Is given the time that a master writes, before the outstation's clock takes it, and returns false to refuse it.</summary>
    public OutstationBuilder OnTimeWrite(Func<RequestSource, Timestamp, CancellationToken, ValueTask<bool>> handler) =>
        Set(handlers => handlers.TimeWrite = Required(handler));

    /// <summary>
    /// Is called after a restart request has been answered. The outstation sets DEVICE_RESTART itself, and keeps its events.
    /// </summary>
    public OutstationBuilder OnRestart(Func<RestartKind, CancellationToken, ValueTask> handler) =>
        Set(handlers => handlers.Restart = Required(handler));

    /// <summary>Adds a listener for requests. Notices come in order on the thread pool, and never delay a master.</summary>
    public OutstationBuilder OnRequest(Action<RequestNotice> listener) => Set(handlers => handlers.Request += Required(listener));

    /// <summary>Adds a listener for masters that come and go.</summary>
    public OutstationBuilder OnConnection(Action<ConnectionNotice> listener) => Set(handlers => handlers.Connection += Required(listener));

    /// <summary>Adds a listener for events that a master has confirmed.</summary>
    public OutstationBuilder OnEventsConfirmed(Action<ConfirmNotice> listener) => Set(handlers => handlers.Confirm += Required(listener));

    private OutstationBuilder OnCommand<TCommand>(Point output, Func<TCommand, CancellationToken, ValueTask<CommandStatus>> operate)
        where TCommand : Command
    {
        ArgumentNullException.ThrowIfNull(operate);
        return output.Map == Points
            ? Set(handlers => (handlers.ControlsByPoint ??= [])[output] = (command, token) => operate((TCommand)command, token))
            : throw new ArgumentException($"{output} was not declared for this outstation.", nameof(output));
    }

    private OutstationBuilder Set(Action<HandlerSet> change)
    {
        change(_handlers);
        return this;
    }
}
