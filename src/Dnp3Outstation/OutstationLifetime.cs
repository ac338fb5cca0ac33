using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Application;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Runtime;

namespace Dnp3Outstation;

/// <summary>
/// Starts and stops an outstation's modules and channels, in order. One change runs at a time.
/// <code>
/// State      Event                                Next
/// Stopped    a start                              Starting: first the modules, then the channels
/// Starting   all have started                     Running
/// Starting   one fails                            Stopped
/// Running    a stop                               Stopped: first the channels, then the modules, then a commit
/// Stopped    disposal, which begins with a stop   Disposed
/// </code>
/// A restart handler that stops the outstation is spared by that stop, so that it can start it again.
/// </summary>
[SuppressMessage(
    "Design", "CA1001", Justification = "The semaphore's wait handle is never used, and stopping disposes of the token source.")]
internal sealed class OutstationLifetime(Outstation outstation, StationEndpoint endpoint, IReadOnlyList<IOutstationModule> modules)
{
    // A module or a store that ignores the request to stop must not keep the process alive. This is real time, even in a test.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim _changing = new(1);
    private readonly List<Task> _running = [];
    private CancellationTokenSource? _stopping;
    private RestartJob? _stoppedBy;
    private State _state;

    private enum State
    {
        Stopped,
        Starting,
        Running,
        Disposed,
    }

    public bool IsRunning => _state == State.Running;

    public IReadOnlyList<IOutstationModule> Modules => modules;

    /// <summary>Starts unless started, and returns a token that is cancelled when stopping begins.</summary>
    public async Task<CancellationToken> StartAsync(CancellationToken cancellationToken)
    {
        await _changing.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(_state == State.Disposed, outstation);
            if (_stopping is null)
            {
                _state = State.Starting;
                _stopping = new();
                foreach (var module in modules)
                {
                    await module.StartAsync(outstation, cancellationToken).ConfigureAwait(false);
                    _running.Add(RunAsync(module, _stopping.Token));
                }

                await endpoint.AttachAsync(cancellationToken).ConfigureAwait(false);
                _state = State.Running;
                SetStopped(false);
            }

            return _stopping.Token;
        }
        catch
        {
            await StopPartsAsync(spared: null).ConfigureAwait(false);
            throw;
        }
        finally
        {
            _changing.Release();
        }
    }

    /// <summary>Serves until it is stopped. A stop by a restart handler counts only if the handler returns without starting it.</summary>
    public async Task RunAsync(CancellationToken cancellationToken)
    {
        try
        {
            CancellationToken? stopping = await StartAsync(cancellationToken).ConfigureAwait(false);
            while (stopping is not null)
            {
                using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping.Value, cancellationToken);
                await Task.Delay(Timeout.Infinite, either.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
                await (_stoppedBy?.Over.Task ?? Task.CompletedTask).WaitAsync(cancellationToken).ConfigureAwait(false);
                await _changing.WaitAsync(cancellationToken).ConfigureAwait(false);
                stopping = _stopping?.Token;
                _changing.Release();
            }
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            await StopAsync(dispose: false).ConfigureAwait(false);
        }
    }

    public async Task StopAsync(bool dispose)
    {
        await _changing.WaitAsync().ConfigureAwait(false);
        try
        {
            var caller = dispose ? null : RestartJob.Calling;
            if (_stoppedBy is { } earlier && earlier != caller)
            {
                // Its handler must not start the outstation again after this stop.
                earlier.Over.TrySetResult();
                await endpoint.DetachAsync(caller).ConfigureAwait(false);
            }

            _stoppedBy = caller;
            await StopPartsAsync(caller).ConfigureAwait(false);
            if (_state != State.Disposed)
            {
                // A store's failure has been logged, and is no reason for stopping to fail.
                await endpoint.Runner.CommitAsync(isLast: dispose).WaitAsync(Patience)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (dispose)
                {
                    _state = State.Disposed;
                    endpoint.Runner.Dispose();
                }
            }
        }
        finally
        {
            _changing.Release();
        }
    }

    private async Task StopPartsAsync(Job? spared)
    {
        if (_stopping is not { } stopping)
        {
            return;
        }

        _stopping = null;
        _state = State.Stopped;
        SetStopped(true);
        await endpoint.DetachAsync(spared).ConfigureAwait(false);
        await Task.WhenAll([stopping.CancelAsync(), WhenFilesReleased(), .. _running]).WaitAsync(Patience)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _running.Clear();
        stopping.Dispose();
    }

    private Task WhenFilesReleased()
    {
        using var turn = endpoint.Runner.Enter();
        return endpoint.Runner.Station.Jobs.Files?.WhenReleased() ?? Task.CompletedTask;
    }

    private void SetStopped(bool isStopped)
    {
        using var turn = endpoint.Runner.Enter();
        endpoint.Runner.Station.Context.IsStopped = isStopped;
        if (!isStopped)
        {
            endpoint.Runner.Station.Freezes.SkipMissed(turn.Now);
        }
    }

    private async Task RunAsync(IOutstationModule module, CancellationToken stopping)
    {
        try
        {
            await module.RunAsync(outstation, stopping).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The usual way for a module to end.
        }
        catch (Exception error)
        {
            endpoint.Runner.Station.Loggers.General.ModuleFailed(module.GetType().Name, error);
            outstation.SetIndication(Indications.DeviceTrouble, on: true, owner: this);
        }
    }
}
