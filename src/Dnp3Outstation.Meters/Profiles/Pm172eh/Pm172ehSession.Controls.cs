using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

internal sealed partial class Pm172ehSession
{
    private Action<UpdateBatch>? _undoClear;

    protected override void CheckRequest(ControlRequest request)
    {
        base.CheckRequest(request);
        if (Writes(request) is not { Length: > 0 } writes)
        {
            return;
        }

        var fault = SetupChange.Write(Setup, Values(writes)).Fault;
        if (fault is not null)
        {
            Logger.SetupRefused(SetupRegisters.ByIndex[fault.Index].Name, fault.Index, fault.Value, fault.Allowed);
        }

        // The registers of a request stand or fall together, so none may report success when one fails.
        foreach (var write in fault is not null || request.HasRefusals ? writes : [])
        {
            var isReadOnly = write.Point.Index.Value == fault?.Index && SetupRegisters.ByIndex[fault.Index].IsReadOnly;
            write.Complete(isReadOnly ? CommandStatus.NotSupported : CommandStatus.FormatError);
        }
    }

    protected override CommandStatus? Check(Command command) => (command as BinaryCommand, command.Point.Index.Value) switch
    {
        (null, _) => null,
        ({ } reset, <= ControlPoints.LastReset) when reset.Code != ControlCode.PulseOn => CommandStatus.FormatError,
        (_, <= ControlPoints.LastReset) when Setup[Ao.ResetEnabled] == 0 => CommandStatus.NotSupported,
        ({ } alarm, >= ControlPoints.FirstAlarm and < ControlPoints.FirstRelay) =>
            alarm.Code == ControlCode.LatchOff ? null : CommandStatus.FormatError,
        ({ } relay, >= ControlPoints.FirstRelay) when Relays.ActionOf(relay.Code) is null => CommandStatus.FormatError,
        (_, >= ControlPoints.FirstRelay and var index) when Setup.IsPulsing(index - ControlPoints.FirstRelay) => CommandStatus.NotSupported,
        _ => IsMeterLost ? CommandStatus.DownstreamFail : null,
    };

    protected override async ValueTask OperateRequestAsync(ControlRequest request, CancellationToken cancellationToken)
    {
        // Binary controls go first, under the set-up that they were checked against.
        foreach (var command in request.Commands.OfType<BinaryCommand>().Where(command => command.Status is null))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (command.TryBegin())
            {
                command.Complete(StatusOf(await OperateOutputAsync(command, cancellationToken).ConfigureAwait(false)));
            }
        }

        if (Writes(request) is not [var first, ..] writes)
        {
            return;
        }

        if (first.TryBegin())
        {
            await WriteAsync(writes, cancellationToken).ConfigureAwait(false);
        }
        else
        {
            Array.ForEach(writes, write => write.Complete(first.Status!.Value));
        }
    }

    protected override async ValueTask<bool> OnClearAsync(ClearRequest request, CancellationToken cancellationToken)
    {
        try
        {
            _undoClear = null;
            return await base.OnClearAsync(request, cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (_undoClear is { } undo)
        {
            Update(undo);
            throw;
        }
    }

    protected override void OnClearing(IReadOnlyList<Counter> counters, UpdateBatch batch) =>
        _undoClear = _pulses.Clear(
            counters.Where(counter => !Map.IsListed(counter)).Select(counter => DataPoints.Find(counter.Type, counter.Index.Value)!),
            batch);

    private protected override MeterCommand? Foresee(Command command) =>
        command is BinaryCommand { Point.Index.Value: >= ControlPoints.FirstRelay and var index } relay
            ? Relays.ToCommand(index - ControlPoints.FirstRelay, relay)
            : null;

    private static AnalogCommand[] Writes(ControlRequest request) =>
        [.. request.Commands.OfType<AnalogCommand>().Where(command => command.Status is null)];

    private static (int Index, long Value)[] Values(AnalogCommand[] writes) => Array.ConvertAll(writes, write =>
    {
        var register = SetupRegisters.ByIndex[write.Point.Index.Value];
        return (register.Index, write.Variation == 2 && register.IsUnsigned ? unchecked((ushort)(short)write.Value) : (long)write.Value);
    });

    private async ValueTask WriteAsync(AnalogCommand[] writes, CancellationToken cancellationToken)
    {
        var before = Setup;
        var (after, fault, clearedOthers) = SetupChange.Write(before, Values(writes));
        var result = fault is null ? await PassOnAsync(before, after, cancellationToken).ConfigureAwait(false) : CommandResult.OutOfRange;
        var status = result == CommandResult.OutOfRange ? CommandStatus.FormatError : StatusOf(result);
        cancellationToken.ThrowIfCancellationRequested();

        // From here on the master is told the true result, even if the store is slow.
        Array.ForEach(writes, write => write.Complete(status));
        if (Array.Exists(writes, write => write.Status != CommandStatus.Success))
        {
            return;
        }

        Update(batch => Adopt(after, batch));
        _selfCheck.ShowCorruption(clearedOthers);
        try
        {
            foreach (var relay in Enumerable.Range(0, Relays.Count).Where(after.IsPulsing))
            {
                await _relays.RevertAsync(relay, cancellationToken).ConfigureAwait(false);
            }

            await Outstation.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            Update(_ => _ports.ApplyLater());
        }
    }

    private async ValueTask<CommandResult> OperateOutputAsync(BinaryCommand command, CancellationToken cancellationToken)
    {
        var index = command.Point.Index.Value;
        if (index >= ControlPoints.FirstRelay)
        {
            return await _relays.OperateAsync(index - ControlPoints.FirstRelay, command, cancellationToken).ConfigureAwait(false);
        }

        if (index >= ControlPoints.FirstAlarm)
        {
            Update(_ => _selfCheck.Reset(index));
        }
        else if (ControlPoints.ResetAt(index) is { } reset)
        {
            if (await ResetAsync(reset.Kind, reset.Quantities, cancellationToken).ConfigureAwait(false)
                is not CommandResult.Success and var failure)
            {
                return failure;
            }

            Update(batch => _pulses.Clear(reset.Points, batch));
        }

        command.Complete(CommandStatus.Success);
        await Outstation.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return CommandResult.Success;
    }
}
