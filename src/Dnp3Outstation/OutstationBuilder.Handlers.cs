using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation;

public sealed partial class OutstationBuilder
{
    // Outputs that were given a handler before their map had joined this builder, as a profile's does only when it is built.
    private Point[] _outputsToFind = [];
    private bool _isDescribingDevice;

    /// <summary>
    /// Sets the handler of CROBs for a binary output, which may be one of a profile's. Control handlers run one at a time on the thread
    /// pool, with no lock held, and their token is cancelled after <see cref="Options.OutstationOptions.HandlerTimeout"/>. An output with
    /// no handler refuses every control.
    /// </summary>
    public OutstationBuilder OnControl(BinaryOutput output, Func<BinaryCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>Sets the handler of an analog output, under the same rules as for a binary one.</summary>
    public OutstationBuilder OnControl(AnalogOutput output, Func<AnalogCommand, CancellationToken, ValueTask<CommandStatus>> operate) =>
        OnCommand(output, operate);

    /// <summary>
    /// Adds a handler that checks and operates the outputs that have no handler of their own, a whole request at a time. Handlers are
    /// asked in the order that they were added, and a profile's last. Each gets the commands that have no status yet.
    /// </summary>
    public OutstationBuilder OnControls(IControlHandler handler) =>
        AddHandler(layer => layer with { Controls = [.. layer.Controls, Required(handler)] });

    /// <summary>
    /// Adds a handler that takes part in a freeze-and-clear, and returns false to refuse it. Without any handler the counters read zero
    /// only until their next update.
    /// </summary>
    public OutstationBuilder OnClear(Func<ClearRequest, CancellationToken, ValueTask<bool>> handler) =>
        AddHandler(layer => layer with { Clears = [.. layer.Clears, Required(handler)] });

    /// <summary>
    /// Adds a handler that is given the time that a master writes, before the outstation's clock takes it, and returns false to refuse it.
    /// </summary>
    public OutstationBuilder OnTimeWrite(Func<RequestSource, Timestamp, CancellationToken, ValueTask<bool>> handler) =>
        AddHandler(layer => layer with { TimeWrites = [.. layer.TimeWrites, Required(handler)] });

    /// <summary>
    /// Adds a handler that is called after a restart request has been answered. The outstation sets DEVICE_RESTART itself, and keeps
    /// its events.
    /// </summary>
    public OutstationBuilder OnRestart(Func<RestartKind, CancellationToken, ValueTask> handler) =>
        AddHandler(layer => layer with { Restarts = [.. layer.Restarts, Required(handler)] });

    /// <summary>
    /// Declares that a module emulates a whole device, as a profile does. The device's points are served beside the application's. The
    /// handlers that <paramref name="configure"/> adds are asked after the application's, and only about the device's points.
    /// </summary>
    /// <param name="points">The device's points. Any number of outstations can share them.</param>
    /// <param name="configure">Adds the device's handlers and whatever else it needs.</param>
    /// <exception cref="ArgumentException">The outstation has a device already, or one of the application's indices is taken.</exception>
    public OutstationBuilder AsDevice(PointMap points, Action<OutstationBuilder> configure)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(configure);
        if (_handlers.DevicePoints is not null)
        {
            throw new ArgumentException("An outstation can have only one profile.", nameof(points));
        }

        Points = PointMap.Join(points, Points);
        _handlers.DevicePoints = points;
        _isDescribingDevice = true;
        try
        {
            configure(this);
        }
        finally
        {
            _isDescribingDevice = false;
        }

        return this;
    }

    /// <summary>Adds a listener for processed requests. Notifications come in order on the thread pool, and never delay a master.</summary>
    public OutstationBuilder OnRequest(Action<RequestNotice> listener) => Set(handlers => handlers.Request += Required(listener));

    /// <summary>
    /// Adds a listener for requests that costs no allocation and no change of thread, for counters and histograms. It is called outside
    /// the outstation's lock, on the thread that finished the request, and calls may overlap. That thread may serve every connection of
    /// the process, so the listener must never block. Use <see cref="OnRequest"/> for anything else.
    /// </summary>
    public OutstationBuilder OnRequestInline(Action<RequestNotice> listener) =>
        Set(handlers => handlers.InlineRequest += Required(listener));

    /// <summary>Adds a listener that is called when a master connects or disconnects.</summary>
    public OutstationBuilder OnConnection(Action<ConnectionNotice> listener) => Set(handlers => handlers.Connection += Required(listener));

    /// <summary>Adds a listener for events that a master has confirmed.</summary>
    public OutstationBuilder OnEventsConfirmed(Action<ConfirmNotice> listener) => Set(handlers => handlers.Confirm += Required(listener));

    private OutstationBuilder OnCommand<TCommand>(Point output, Func<TCommand, CancellationToken, ValueTask<CommandStatus>> operate)
        where TCommand : Command
    {
        ArgumentNullException.ThrowIfNull(operate);
        if (!Points.Holds(Required(output)))
        {
            _outputsToFind = [.. _outputsToFind, output];
        }

        return AddHandler(layer =>
        {
            var changed = layer.Outputs is null ? layer with { Outputs = [] } : layer;
            changed.Outputs![(output.Type, output.Index)] = (command, token) => operate((TCommand)command, token);
            return changed;
        });
    }

    private void RequireOutputsFound(PointMap points)
    {
        if (Array.Find(_outputsToFind, output => !points.Holds(output)) is { } undeclared)
        {
            throw new ArgumentException($"{undeclared} has a handler, but was not declared for this outstation.");
        }
    }

    private OutstationBuilder AddHandler(Func<HandlerLayer, HandlerLayer> add) => _isDescribingDevice
        ? Set(handlers => handlers.Device = add(handlers.Device))
        : Set(handlers => handlers.Application = add(handlers.Application));

    private OutstationBuilder Set(Action<HandlerSet> change)
    {
        change(_handlers);
        return this;
    }
}
