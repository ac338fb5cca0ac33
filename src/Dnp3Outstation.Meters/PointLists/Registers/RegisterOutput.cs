using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>
/// Turns commands for one row into writes. Modbus has no pulse, so one is timed here and made of two writes. The output is busy from
/// a pulse's first write until it is known to be at rest, so that the write that ends it never lands behind a later control.
/// </summary>
/// <remarks>
/// The states of a pulse are the places where <see cref="FinishPulsesAsync"/> waits. In all but Idle, a command is refused as busy.
/// <code>
/// Idle       a pulse's first write is done                    Active
///            a pulse on of a resting output gets no reply     In doubt
/// Active     the pulse's time is over, or the meter stops     Ending
/// Ending     the write is done, and more pulses are due       Pausing
///            the write is done or refused                     Idle
///            no reply, or the unit is busy                    Ending, a second later
/// Pausing    the next pulse's first write is done             Active
///            that write gets no reply                         In doubt
///            that write is refused, or the meter stops        Idle
/// In doubt   the output reads as at rest                      Idle
///            it reads as active, or cannot be read            Ending
/// </code>
/// A pulse train stops after an ending write that had to be repeated.
/// </remarks>
internal sealed class RegisterOutput(RegisterRow row, UnitWriter writer, MeterContext context, CancellationToken stopping)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMilliseconds(uint.MaxValue - 1);

    private readonly Lock _gate = new();
    private TaskCompletionSource? _pulsing;

    /// <summary>Ends when no pulse is in progress.</summary>
    public Task Idle => _pulsing?.Task ?? Task.CompletedTask;

    private bool CanReadBack => row.Source.Readable && !row.IsSilent;

    /// <summary>Why a row can never take a command, or null.</summary>
    public static CommandResult? Refusal(ListedPoint point, MeterCommand command) =>
        point.Type != (command is OutputCommand ? ListedType.BinaryOutput : ListedType.AnalogOutput)
        || command is OutputCommand { Action: OutputAction.Release } ? CommandResult.NotSupported
        : RegisterCodec.TryEncode(point.Source!, ValueOf(command), new ushort[point.Source!.Length]) ? null
        : CommandResult.OutOfRange;

    /// <summary>Carries out a command that has no <see cref="Refusal"/>.</summary>
    public async Task<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        if (command is OutputCommand { Count: < 1 })
        {
            return CommandResult.Success;
        }

        var pulse = command is OutputCommand { Action: OutputAction.PulseOn or OutputAction.PulseOff } timed ? timed : null;
        var ended = pulse is null ? null : new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            if (!Idle.IsCompleted)
            {
                return CommandResult.Busy;
            }

            _pulsing = ended;
        }

        var wasAlreadyActive = pulse is not null && row.KnownState == pulse.State;
        var write = Write.Cancelled;
        try
        {
            write = await WriteAsync(ValueOf(command), cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            // If the output was active before, a pulse that failed has changed nothing, and ending it would be the only thing to move.
            // A pulse off that failed is not ended either, as that would turn the output on after the failure was answered.
            if (pulse is not null && (write.IsDone || (write.IsInDoubt && pulse.State && !wasAlreadyActive)))
            {
                _ = FinishPulsesAsync(pulse, write, ended!);
            }
            else
            {
                ended?.SetResult();
            }
        }

        if (write.IsDone && CanReadBack)
        {
            await ReadBackInTimeAsync(cancellationToken).ConfigureAwait(false);
        }

        return write.Result;
    }

    private static double ValueOf(MeterCommand command) =>
        command is OutputCommand relay ? relay.State ? 1 : 0 : ((SetpointCommand)command).Value;

    // The master's next read should show the new state, but a slow read must not turn a success into a timeout.
    private async Task ReadBackInTimeAsync(CancellationToken cancellationToken)
    {
        Task readBack = writer.ReadBackAsync(row, stopping);
        var spare = (ControlDeadline.Of(cancellationToken)?.TimeLeft - SendWindow.Margin) / 2 ?? writer.Timeout;
        await readBack.WaitAsync(TimeSpan.FromTicks(Math.Clamp(spare.Ticks, 0, writer.Timeout.Ticks)), context.Time, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task FinishPulsesAsync(OutputCommand pulse, Write start, TaskCompletionSource ended)
    {
        var (activeTime, restTime) = pulse.State ? (pulse.OnTime, pulse.OffTime) : (pulse.OffTime, pulse.OnTime);
        try
        {
            var pulsesLeft = pulse.Count;
            while (start.IsDone)
            {
                await WaitAsync(activeTime).ConfigureAwait(false);
                var endedAtOnce = await RestAsync(!pulse.State).ConfigureAwait(false);
                pulsesLeft--;
                if (!endedAtOnce || pulsesLeft == 0 || !await WaitAsync(restTime).ConfigureAwait(false))
                {
                    return;
                }

                start = await WriteAsync(ValueOf(pulse), CancellationToken.None).ConfigureAwait(false);
            }

            if (start.IsInDoubt && !await IsFoundAtRestAsync(!pulse.State).ConfigureAwait(false))
            {
                await RestAsync(!pulse.State).ConfigureAwait(false);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or ObjectDisposedException)
        {
            // The line was closed before the outstation had stopped.
            context.Logger.PulseNotEnded(row.Point.Name);
        }
        finally
        {
            ended.SetResult();
        }
    }

    // A write whose reply was lost may have started the pulse. If the unit shows that it did not, nothing more is written.
    private async Task<bool> IsFoundAtRestAsync(bool rest)
    {
        while (CanReadBack && !stopping.IsCancellationRequested)
        {
            var failure = await writer.ReadBackAsync(row, CancellationToken.None).ConfigureAwait(false);
            if (failure is null or { UnitAnswered: true })
            {
                return row.KnownState == rest;
            }

            await WaitAsync(RetryDelay).ConfigureAwait(false);
        }

        return false;
    }

    // An output left driven can burn a coil, so this is tried until the unit answers, and once even while stopping.
    private async Task<bool> RestAsync(bool rest)
    {
        var write = await WriteAsync(rest ? 1 : 0, CancellationToken.None).ConfigureAwait(false);
        var isDoneAtOnce = write.IsDone;
        if (!isDoneAtOnce)
        {
            context.Logger.PulseNotEnded(row.Point.Name);
        }

        while (write.Result is CommandResult.Unreachable or CommandResult.Busy && await WaitAsync(RetryDelay).ConfigureAwait(false))
        {
            write = await WriteAsync(rest ? 1 : 0, CancellationToken.None, quietly: true).ConfigureAwait(false);
        }

        if (write.IsDone && CanReadBack)
        {
            _ = writer.ReadBackAsync(row, stopping);
        }

        return isDoneAtOnce;
    }

    /// <summary>False if it was cut short by the meter stopping.</summary>
    private async Task<bool> WaitAsync(TimeSpan time)
    {
        await Task.Delay(time < LongestDelay ? time : LongestDelay, context.Time, stopping)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stopping.IsCancellationRequested;
    }

    private async Task<Write> WriteAsync(double value, CancellationToken cancellationToken, bool quietly = false)
    {
        try
        {
            await writer.WriteAsync(row, value, cancellationToken).ConfigureAwait(false);
            return new(CommandResult.Success, IsInDoubt: false);
        }
        catch (ModbusException error) when (error is { Code: ModbusExceptionCode.Acknowledge, WasSent: true })
        {
            return new(CommandResult.Success, IsInDoubt: false);
        }
        catch (ModbusException error)
        {
            if (!quietly)
            {
                context.Logger.WriteFailed(row.Point.Name, error.Message);
            }

            return new(error.ToCommandResult(), IsInDoubt: error is { WasSent: true, UnitAnswered: false });
        }
    }

    /// <summary>How a write ended. One that is in doubt was sent, and may have been carried out although it failed.</summary>
    private readonly record struct Write(CommandResult Result, bool IsInDoubt)
    {
        public static Write Cancelled => new(CommandResult.Unreachable, IsInDoubt: true);

        public bool IsDone => Result == CommandResult.Success;
    }
}
