using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles;

public partial class ProfileSession
{
    /// <summary>The status that a master gets for a meter's answer.</summary>
    public static CommandStatus StatusOf(CommandResult result) => result switch
    {
        CommandResult.Success => CommandStatus.Success,
        CommandResult.NotSupported => CommandStatus.NotSupported,
        CommandResult.OutOfRange => CommandStatus.OutOfRange,
        CommandResult.Busy => CommandStatus.AlreadyActive,
        CommandResult.Local => CommandStatus.Local,
        CommandResult.Unreachable => CommandStatus.DownstreamFail,
        CommandResult.OutOfTime => CommandStatus.ProcessingLimited,
        _ => CommandStatus.HardwareError,
    };

    /// <summary>Passes a command to the meter. One that is lost, or that throws, gives <see cref="CommandResult.Unreachable"/>.</summary>
    public ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken) =>
        Module.Feed.ExecuteAsync(command ?? throw new ArgumentNullException(nameof(command)), cancellationToken);

    /// <summary>
    /// Resets counters, demands or extremes: in the meter if it can, else in this outstation alone. It is stored before it succeeds.
    /// A counter whose present value is unknown, because of a fault or a first read still to come, cannot be cleared, and then
    /// nothing is.
    /// </summary>
    public async ValueTask<CommandResult> ResetAsync(ResetKind kind, IEnumerable<Quantity> quantities, CancellationToken cancellationToken)
    {
        var command = new ResetCommand(kind, [.. quantities.Distinct()]);
        var result = await ExecuteAsync(command, cancellationToken).ConfigureAwait(false);
        if (result is not (CommandResult.Success or CommandResult.NotSupported))
        {
            return result;
        }

        Update(_ =>
        {
            var registers = Module.Registers;
            var signals = command.Quantities.Select(registers.Resolve).ToList();
            if (result == CommandResult.Success)
            {
                signals.ForEach(registers.FollowReset);
            }
            else if (cancellationToken.IsCancellationRequested || !signals.TrueForAll(registers.CanReset))
            {
                result = CommandResult.Unreachable;
            }
            else
            {
                signals.ForEach(registers.Reset);
                result = CommandResult.Success;
            }
        });
        await StoreAsync(cancellationToken).ConfigureAwait(false);
        return result;
    }

    internal void Clearing(IReadOnlyList<Counter> counters, UpdateBatch batch) => OnClearing(counters, batch);

    /// <summary>Says why a control must be refused, without acting. Called for a select, and again before every operate.</summary>
    /// <returns>The refusal, or null to let it go ahead. By default a select fails while the meter is lost.</returns>
    protected virtual CommandStatus? Check(Command command) =>
        IsMeterLost && command.Request.Function == FunctionCode.Select && SourceOf(command.Point)?.Quantity.Name.Length > 0
            ? CommandStatus.DownstreamFail
            : null;

    /// <summary>Carries out one control. By default it goes to the quantity of the point's source.</summary>
    protected virtual async ValueTask<CommandStatus> OperateAsync(Command command, CancellationToken cancellationToken) =>
        ToMeterCommand(command) is { } passed
            ? StatusOf(await ExecuteAsync(passed, cancellationToken).ConfigureAwait(false))
            : CommandStatus.NotSupported;

    /// <summary>
    /// Checks a whole request, completing the commands that it refuses. By default it calls <see cref="Check"/> for each.
    /// </summary>
    protected virtual void CheckRequest(ControlRequest request)
    {
        foreach (var command in request.Commands)
        {
            var isBarred = command is BinaryCommand block && Map.RowOf(block.Point)?.Takes(block.Code) == false;
            if ((isBarred ? CommandStatus.NotSupported : Check(command) ?? CheckWithMeter(command)) is { } refusal)
            {
                command.Complete(refusal);
            }
        }
    }

    /// <summary>
    /// Carries out and completes the commands that have no status. By default it calls <see cref="OperateAsync"/> in order.
    /// </summary>
    protected virtual async ValueTask OperateRequestAsync(ControlRequest request, CancellationToken cancellationToken)
    {
        foreach (var command in request.Commands.Where(command => command.Status is null))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (command.TryBegin())
            {
                command.Complete(await OperateAsync(command, cancellationToken).ConfigureAwait(false));
            }
        }
    }

    /// <summary>
    /// Takes a freeze-and-clear; false refuses it. By default the frozen counts are taken off their quantities in this outstation,
    /// and the meter is left alone: resetting it would lose whatever it counted since it was last read.
    /// </summary>
    protected virtual async ValueTask<bool> OnClearAsync(ClearRequest request, CancellationToken cancellationToken)
    {
        Module.FreezeAndClear(request);
        await StoreAsync(cancellationToken).ConfigureAwait(false);
        return true;
    }

    /// <summary>
    /// Clears the counts that the session keeps itself. The default <see cref="OnClearAsync"/> calls it under the meter's lock, and the
    /// batch is applied in one step with the freeze. If the freeze then throws because of a timeout, nothing was frozen and you must
    /// restore the counts.
    /// </summary>
    protected virtual void OnClearing(IReadOnlyList<Counter> counters, UpdateBatch batch)
    {
    }

    /// <summary>
    /// Takes a time write; false refuses it. By default the meter is told, and the outstation takes the time whatever it answers.
    /// </summary>
    protected virtual async ValueTask<bool> OnTimeWriteAsync(RequestSource source, Timestamp time, CancellationToken cancellationToken)
    {
        var setting = ExecuteAsync(new SetClockCommand(Map.FromWire(time)), cancellationToken).AsTask();
        Task patience = setting.WaitAsync(Outstation.Options.HandlerTimeout / 2, Time, cancellationToken);
        await patience.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return true;
    }

    /// <summary>Converts a control relay output block (CROB) to an output command. Null for a code that has no meaning.</summary>
    /// <param name="command">The block.</param>
    /// <param name="output">The output.</param>
    /// <param name="ignoreTripClose">Whether the code's trip or close bits have already served to choose the output.</param>
    protected static OutputCommand? ToOutputCommand(BinaryCommand command, Quantity output, bool ignoreTripClose = false)
    {
        OutputAction? action = (ignoreTripClose ? TripClose.None : command.Code.TripClose, command.Code.Operation) switch
        {
            (TripClose.None, OperationType.LatchOn) => OutputAction.LatchOn,
            (TripClose.None, OperationType.LatchOff) => OutputAction.LatchOff,
            (TripClose.None, OperationType.PulseOn) => OutputAction.PulseOn,
            (TripClose.None, OperationType.PulseOff) => OutputAction.PulseOff,
            (TripClose.Close, OperationType.PulseOn) => OutputAction.Close,
            (TripClose.Trip, OperationType.PulseOn) => OutputAction.Trip,
            _ => null,
        };
        return action is { } known
            ? new(output, known) { OnTime = command.OnTime, OffTime = command.OffTime, Count = command.Count }
            : null;
    }

    /// <summary>
    /// What the meter would be given for a control, where that is known beforehand. An application's own session may operate its
    /// outputs in any way, so there it is not: its <see cref="Check"/> can ask <see cref="IMeterBackend.CheckCommand"/> itself.
    /// </summary>
    private protected virtual MeterCommand? Foresee(Command command) =>
        GetType().Assembly == typeof(ProfileSession).Assembly ? ToMeterCommand(command) : null;

    private CommandStatus? CheckWithMeter(Command command) =>
        command.Request.Function == FunctionCode.Select && Foresee(command) is { } passed && Backend.CheckCommand(passed) is { } refusal
            ? StatusOf(refusal)
            : null;

    private MeterCommand? ToMeterCommand(Command command) => (command, SourceOf(command.Point)) switch
    {
        (_, null or { Quantity.Name: "" }) => null,
        (AnalogCommand analog, var source) => new SetpointCommand(source.Quantity, source.Unscaled(analog.Value)),
        (BinaryCommand binary, var source) => ToOutputCommand(binary, source.Quantity),
        _ => null,
    };

    // The change has been made. A store that fails has been logged and raises DEVICE_TROUBLE; an error would invite a second clear.
    private async Task StoreAsync(CancellationToken cancellationToken) =>
        await Outstation.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private sealed class Controls(ProfileSession session) : IControlHandler
    {
        public ValueTask CheckAsync(ControlRequest request, CancellationToken cancellationToken)
        {
            session.CheckRequest(request);
            return default;
        }

        public ValueTask OperateAsync(ControlRequest request, CancellationToken cancellationToken) =>
            session.OperateRequestAsync(request, cancellationToken);
    }
}
