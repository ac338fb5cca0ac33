using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Channels;

/// <summary>
/// One period of a channel being open. It owns all background work, so that stopping can wait for the last of it.
/// <para>
/// It is running until <see cref="BeginStop"/> or <see cref="StopAsync"/> cancels <see cref="Stopping"/>. It has stopped once
/// <see cref="StopAsync"/> has been called and the last task has ended. It never runs again: the channel makes a new one.
/// </para>
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer and no links, so it holds nothing to release.")]
internal sealed class ChannelRun(string name, ChannelContext context, SocketPoller? poller = null)
{
    private readonly CancellationTokenSource _stopping = new();
    private readonly TaskCompletionSource _stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _stopRequested;

    // One more than the running tasks, until the stop.
    private int _holds = 1;

    public string Name => name;

    public ChannelContext Context => context;

    public TimeProvider Time => context.Time;

    public ILogger Logger => context.Logger;

    /// <summary>Null where sockets are served asynchronously instead. Released when the run has stopped.</summary>
    public SocketPoller? Poller => poller;

    public CancellationToken Stopping => _stopping.Token;

    /// <summary>Runs work, on this thread as far as its first wait. Call it while opening, or from other work of this run.</summary>
    public void Start(Func<Task> work)
    {
        Interlocked.Increment(ref _holds);
        _ = RunAsync(work);
    }

    /// <summary>Cancels <see cref="Stopping"/> at once. Its callbacks run on another thread.</summary>
    public void BeginStop() => _ = _stopping.CancelAsync();

    /// <summary>May be called more than once.</summary>
    public async ValueTask StopAsync()
    {
        BeginStop();
        var wasRequested = Interlocked.Exchange(ref _stopRequested, 1) == 1;
        if (!wasRequested)
        {
            await ReleaseHoldAsync().ConfigureAwait(false);
        }

        await _stopped.Task.ConfigureAwait(false);
    }

    /// <summary>Logs a problem, and waits before the next attempt.</summary>
    public Task RetryAfterAsync(string problem, TimeSpan delay)
    {
        Stopping.ThrowIfCancellationRequested();
        var waiting = Task.Delay(delay, Time, Stopping);
        ChannelLog.Retrying(Logger, Name, problem, delay.TotalSeconds);
        return waiting;
    }

    /// <summary>Runs a step that ends with the run, or with a <see cref="TimeoutException"/> that starts with the complaint.</summary>
    public async Task WithinAsync(TimeSpan limit, string complaint, Func<CancellationToken, Task> step)
    {
        using var timeout = new CancellationTokenSource(limit, Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, Stopping);
        try
        {
            await step(either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            throw new TimeoutException(FormattableString.Invariant($"{complaint} within {limit.TotalSeconds} s"));
        }
    }

    private async Task RunAsync(Func<Task> work)
    {
        try
        {
            await work().ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (Stopping.IsCancellationRequested)
        {
        }
        catch (Exception exception)
        {
            ChannelLog.Failed(Logger, Name, exception);
        }
        finally
        {
            await ReleaseHoldAsync().ConfigureAwait(false);
        }
    }

    private async Task ReleaseHoldAsync()
    {
        var holds = Interlocked.Decrement(ref _holds);
        if (holds == 0)
        {
            await (poller?.ReleaseAsync() ?? Task.CompletedTask).ConfigureAwait(false);
            _stopped.SetResult();
        }
    }
}
