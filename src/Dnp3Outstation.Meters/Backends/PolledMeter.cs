using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// A backend that is asked for its values at an interval, and again after each command. Polls and commands never overlap, unless one keeps
/// running after it is cancelled. A control has priority over other waiting work, and cancels a slow <see cref="SetClockCommand"/>.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
public abstract class PolledMeter : IMeterBackend
{
    // A run alternates between polling and waiting. The wait ends when the interval is over, or when a command has been carried out.
    // A poll or a command must hold the turn. A control that cannot get it before its deadline is refused, and nothing is sent.

    private static readonly TimeSpan ClockPatience = TimeSpan.FromMilliseconds(250);

    private readonly TimeSpan _interval;
    private volatile LineTurn _turn = new();
    private volatile CancellationTokenSource? _clockInterruption;
    private int _clockCommands;
    private volatile TaskCompletionSource? _wake;
    private volatile MeterContext? _context;

    /// <summary>Sets the poll interval and the timeout.</summary>
    /// <param name="interval">The time from the start of one poll to the start of the next. 1 s by default.</param>
    /// <param name="timeout">How long a poll may take before the backend counts as stalled. 5 s by default.</param>
    protected PolledMeter(TimeSpan? interval = null, TimeSpan? timeout = null)
    {
        var (shortest, longest) = (TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(1));
        _interval = Setting.InRange(nameof(interval), interval ?? TimeSpan.FromSeconds(1), shortest, longest);
        var limit = Setting.InRange(nameof(timeout), timeout ?? TimeSpan.FromSeconds(5), shortest, longest);
        Supervision = new() { StallTimeout = limit, StartupWait = TimeSpan.FromSeconds(1) };
    }

    /// <inheritdoc/>
    public SupervisionOptions Supervision { get; init; }

    /// <inheritdoc/>
    public bool EchoesOutputs { get; protected init; }

    /// <summary>The time, the logger and the quantities wanted.</summary>
    /// <exception cref="InvalidOperationException">The backend has not been started.</exception>
    protected MeterContext Context => _context ?? throw new InvalidOperationException("The meter has not been started.");

    private TimeProvider Time => _context?.Time ?? TimeProvider.System;

    /// <inheritdoc/>
    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        // A stalled poll of an earlier run may never give its turn back.
        if (_context is not null)
        {
            _turn = new();
        }

        var gate = _turn;
        _context = context ?? throw new ArgumentNullException(nameof(context));
        context.ExpectOnly();
        List<Reading> readings = [];
        while (true)
        {
            var wake = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            _wake = wake;
            using var due = context.Time.CreateTimer(_ => wake.TrySetResult(), null, _interval, Timeout.InfiniteTimeSpan);
            context.BeginPoll();
            await gate.TakeAsync(isUrgent: false, cancellationToken).ConfigureAwait(false);
            try
            {
                await PollAndPublishAsync(context, readings, cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                gate.Release();
            }

            await wake.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    /// <inheritdoc/>
    public async ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        var gate = _turn;
        if (ControlDeadline.Of(cancellationToken) is not { } deadline)
        {
            if (command is SetClockCommand clock)
            {
                return await SetClockAsync(gate, clock, cancellationToken).ConfigureAwait(false);
            }

            await gate.TakeAsync(isUrgent: false, cancellationToken).ConfigureAwait(false);
        }
        else if (!await TakeTurnInTimeAsync(gate, deadline, cancellationToken).ConfigureAwait(false))
        {
            return CommandResult.OutOfTime;
        }

        try
        {
            return await CarryOutAsync(command, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            gate.Release();
        }
    }

    /// <summary>Reads the meter and adds its values to <paramref name="readings"/>. Throw if it does not answer.</summary>
    protected abstract ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken);

    /// <summary>Carries out a command. By default none is supported.</summary>
    protected virtual ValueTask<CommandResult> OnCommandAsync(MeterCommand command, CancellationToken cancellationToken) =>
        new(CommandResult.NotSupported);

    // It gives up before the deadline, so that the master learns that nothing has moved.
    private async ValueTask<bool> TakeTurnInTimeAsync(LineTurn gate, ControlDeadline deadline, CancellationToken cancellationToken)
    {
        var longest = TimeSpan.FromTicks(Math.Clamp((deadline.TimeLeft - (deadline.Allowed / 10)).Ticks, 0, TimeSpan.TicksPerDay));
        using var tooLate = new CancellationTokenSource(longest, Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, tooLate.Token);
        using var interrupting = Time.CreateTimer(_ => _clockInterruption?.CancelAsync(), null, ClockPatience, ClockPatience);
        try
        {
            await gate.TakeAsync(isUrgent: true, either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            return false;
        }

        if (!deadline.IsTooLateToBegin)
        {
            return true;
        }

        gate.Release();
        return false;
    }

    // One that a control has interrupted is given again behind it, unless a newer time has come meanwhile.
    private async ValueTask<CommandResult> SetClockAsync(LineTurn gate, SetClockCommand command, CancellationToken cancellationToken)
    {
        var number = Interlocked.Increment(ref _clockCommands);
        var startedAt = Time.GetTimestamp();
        var isFirst = true;
        while (isFirst || number == Volatile.Read(ref _clockCommands))
        {
            await gate.TakeAsync(isUrgent: false, cancellationToken).ConfigureAwait(false);
            var interruption = new CancellationTokenSource();
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, interruption.Token);
            _clockInterruption = interruption;
            try
            {
                var present = isFirst ? command : new(command.Time + Time.GetElapsedTime(startedAt));
                var result = await CarryOutAsync(present, either.Token).ConfigureAwait(false);
                if (result == CommandResult.Success || !interruption.IsCancellationRequested)
                {
                    return result;
                }
            }
            catch (Exception) when (interruption.IsCancellationRequested)
            {
                // A backend may show a cancellation as any kind of failure.
            }
            finally
            {
                _clockInterruption = null;
                gate.Release();
            }

            isFirst = false;
        }

        return CommandResult.Busy;
    }

    private async ValueTask<CommandResult> CarryOutAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        var result = await OnCommandAsync(command, cancellationToken).ConfigureAwait(false);
        if (result == CommandResult.Success && command is ResetCommand && _context is { } context)
        {
            // A master that reads straight after a reset must not get the old values.
            await PollAndPublishAsync(context, [], cancellationToken).ConfigureAwait(false);
        }
        else if (result == CommandResult.Success)
        {
            _wake?.TrySetResult();
        }

        return result;
    }

    private async ValueTask PollAndPublishAsync(MeterContext context, List<Reading> readings, CancellationToken cancellationToken)
    {
        readings.Clear();
        await PollAsync(readings, cancellationToken).ConfigureAwait(false);
        context.Publish(CollectionsMarshal.AsSpan(readings));
    }
}
