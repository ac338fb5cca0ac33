using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// A backend that is asked for its values at an interval, and again after each command. Polls and commands never overlap, unless one
/// goes on after it is cancelled.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
public abstract class PolledMeter : IMeterBackend
{
    private readonly TimeSpan _interval;
    private volatile SemaphoreSlim _turn = new(1);
    private volatile TaskCompletionSource? _wake;
    private volatile MeterContext? _context;

    /// <summary>Sets the pace.</summary>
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

    /// <inheritdoc/>
    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        // A stalled poll of an earlier run may never give its turn back.
        var gate = _turn = _context is null ? _turn : new(1);
        _context = context ?? throw new ArgumentNullException(nameof(context));
        context.ExpectOnly();
        List<Reading> readings = [];
        while (true)
        {
            var wake = _wake = new(TaskCreationOptions.RunContinuationsAsynchronously);
            using var due = context.Time.CreateTimer(_ => wake.TrySetResult(), null, _interval, Timeout.InfiniteTimeSpan);
            context.BeginPoll();
            await gate.WaitAsync(cancellationToken).ConfigureAwait(false);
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
        await gate.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            if (ControlDeadline.Of(cancellationToken)?.IsTooLateToBegin == true)
            {
                // A slow poll has used up the control's time.
                return CommandResult.OutOfTime;
            }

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

    private async ValueTask PollAndPublishAsync(MeterContext context, List<Reading> readings, CancellationToken cancellationToken)
    {
        readings.Clear();
        await PollAsync(readings, cancellationToken).ConfigureAwait(false);
        context.Publish(CollectionsMarshal.AsSpan(readings));
    }
}
