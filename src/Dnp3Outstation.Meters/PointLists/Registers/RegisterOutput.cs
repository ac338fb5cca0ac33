using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Turns commands for one row into writes. Modbus has no pulse, so one is timed here and made of two writes.</summary>
internal sealed class RegisterOutput(ListedPoint row, UnitPoller poller, MeterContext context, CancellationToken stopping)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromMilliseconds(uint.MaxValue - 1);

    private readonly Lock _gate = new();
    private TaskCompletionSource? _pulsing;

    public ListedType Type => row.Type;

    /// <summary>Ends when no pulse is in progress.</summary>
    public Task Idle => _pulsing?.Task ?? Task.CompletedTask;

    public async Task<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        var pulse = command is OutputCommand { Action: OutputAction.PulseOn or OutputAction.PulseOff } timed ? timed : null;
        var value = command is OutputCommand relay ? relay.State ? 1 : 0 : ((SetpointCommand)command).Value;
        if (command is OutputCommand { Action: OutputAction.Release })
        {
            return CommandResult.NotSupported;
        }

        if (!RegisterCodec.TryEncode(row.Source!, value, new ushort[row.Source!.Length]))
        {
            return CommandResult.OutOfRange;
        }

        if (command is OutputCommand { Count: < 1 })
        {
            return CommandResult.Success;
        }

        TaskCompletionSource? ended = null;
        lock (_gate)
        {
            if (!Idle.IsCompleted)
            {
                return CommandResult.Busy;
            }

            _pulsing = ended = pulse is null ? null : new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        var result = CommandResult.Unreachable;
        try
        {
            result = await WriteAsync(value, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            // A write whose reply was lost may have started the pulse, so that one is ended too.
            if (pulse is not null && result is CommandResult.Success or CommandResult.Unreachable)
            {
                _ = FinishPulsesAsync(pulse, started: result == CommandResult.Success, ended!);
            }
            else
            {
                ended?.SetResult();
            }
        }

        if (result == CommandResult.Success)
        {
            // The master's next read should show the new state, but a slow read must not turn a success into a timeout.
            await poller.ReadBackAsync(row, stopping).WaitAsync(poller.Timeout, context.Time, cancellationToken)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        return result;
    }

    private async Task FinishPulsesAsync(OutputCommand pulse, bool started, TaskCompletionSource ended)
    {
        var (active, rest) = pulse.State ? (1, 0) : (0, 1);
        var (activeTime, restTime) = pulse.State ? (pulse.OnTime, pulse.OffTime) : (pulse.OffTime, pulse.OnTime);
        try
        {
            for (var left = pulse.Count - 1; ; left--)
            {
                await WaitAsync(started ? activeTime : TimeSpan.Zero).ConfigureAwait(false);
                if (!await RestAsync(rest).ConfigureAwait(false) || !started || left == 0
                    || !await WaitAsync(restTime).ConfigureAwait(false))
                {
                    return;
                }

                started = await WriteAsync(active, CancellationToken.None).ConfigureAwait(false) == CommandResult.Success;
            }
        }
        catch (Exception error) when (error is OperationCanceledException or ObjectDisposedException)
        {
            // The line was closed before the outstation had stopped.
            context.Logger.PulseNotEnded(row.Name);
        }
        finally
        {
            ended.SetResult();
        }
    }

    // An output left driven can burn a coil, so this is tried until the unit answers, and once even while stopping.
    private async Task<bool> RestAsync(int rest)
    {
        for (var first = true; ; first = false)
        {
            var result = await WriteAsync(rest, CancellationToken.None, quietly: !first).ConfigureAwait(false);
            if (result == CommandResult.Success)
            {
                _ = poller.ReadBackAsync(row, stopping);
                return first;
            }

            if (first)
            {
                context.Logger.PulseNotEnded(row.Name);
            }

            if (result is not (CommandResult.Unreachable or CommandResult.Busy) || !await WaitAsync(RetryDelay).ConfigureAwait(false))
            {
                return false;
            }
        }
    }

    /// <summary>False if it was cut short by the meter stopping.</summary>
    private async Task<bool> WaitAsync(TimeSpan time)
    {
        await Task.Delay(time < LongestDelay ? time : LongestDelay, context.Time, stopping)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stopping.IsCancellationRequested;
    }

    private async Task<CommandResult> WriteAsync(double value, CancellationToken cancellationToken, bool quietly = false)
    {
        try
        {
            await poller.WriteAsync(row, value, cancellationToken).ConfigureAwait(false);
            return CommandResult.Success;
        }
        catch (ModbusException error) when (error.Code == ModbusExceptionCode.Acknowledge && !row.Source!.IsPartOfRegister)
        {
            return CommandResult.Success;
        }
        catch (ModbusException error)
        {
            if (!quietly)
            {
                context.Logger.WriteFailed(row.Name, error.Message);
            }

            return error.ToCommandResult();
        }
    }
}
