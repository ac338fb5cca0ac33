using System.Runtime.CompilerServices;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>One outstation, as a feed sees it.</summary>
internal interface IFeedListener
{
    /// <summary>When, on the monotonic clock, it next wants a refresh even if nothing changes.</summary>
    TimeSpan? Due { get; }

    /// <summary>Brings its points up to date. Called with the feed's lock held.</summary>
    void Refresh(Moment now, IReadOnlyList<Slot> changed);

    ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken);
}

/// <summary>
/// Runs a backend once for all the outstations that use it, from when the first starts until the last stops, with one table of
/// values and one timer. Its lock is always taken before an outstation's own.
/// </summary>
/// <remarks>
/// <code>
/// Stopped   a listener attaches          Running, once the last run has ended. If stalls are watched for, the old values are lost
/// Running   the last listener detaches   Stopped, with every echoed pulse at rest
/// </code>
/// </remarks>
internal sealed class MeterFeed
{
    private static readonly ConditionalWeakTable<IMeterBackend, MeterFeed> Feeds = [];

    private readonly IMeterBackend _backend;
    private readonly HashSet<IFeedListener> _listeners = [];
    private readonly OutputEcho _echo;
    private Supervisor? _supervisor;
    private Task _stopped = Task.CompletedTask;
    private ITimer? _timer;
    private TimeSpan? _timerDue;
    private long _origin;
    private bool _hasRun;
    private bool _backendTrouble;

    private MeterFeed(IMeterBackend backend)
    {
        backend.Supervision.Validate();
        _backend = backend;
        _echo = new(this);
    }

    public Lock Gate { get; } = new();

    public QuantityTable Table { get; } = new();

    /// <summary>The clock of the outstation that started the backend.</summary>
    public TimeProvider Time { get; private set; } = TimeProvider.System;

    public ILogger Logger { get; private set; } = NullLogger.Instance;

    public bool HasTrouble => Table.IsLost || _backendTrouble;

    public Moment Now => new(Time.GetElapsedTime(_origin), Time.GetUtcNow());

    public static MeterFeed For(IMeterBackend backend) => Feeds.GetValue(backend, static backend => new(backend));

    /// <summary>Starts feeding a listener, which must then refresh itself.</summary>
    /// <returns>A task that ends when the backend has given its first values, has failed, or has had its time.</returns>
    public Task Attach(IFeedListener listener, TimeProvider time, ILogger logger)
    {
        lock (Gate)
        {
            if (_supervisor is null)
            {
                if (_hasRun && _backend.Supervision.StallTimeout is not null)
                {
                    // These values have not been watched since the stop, however long ago that was.
                    Table.Lose();
                }

                _hasRun = true;
                Time = time;
                Logger = logger;
                _origin = time.GetTimestamp();
                _timerDue = null;
                _timer = time.CreateTimer(_ => OnTimer(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
                _supervisor = new(_backend, this, after: _stopped);
            }

            _listeners.Add(listener);
            return _supervisor.Started;
        }
    }

    /// <summary>Stops feeding a listener, and stops the backend if it was the last.</summary>
    public Task DetachAsync(IFeedListener listener)
    {
        lock (Gate)
        {
            if (!_listeners.Remove(listener) || _listeners.Count > 0 || _supervisor is null)
            {
                return Task.CompletedTask;
            }

            _timer?.Dispose();
            _echo.EndPulses();
            _stopped = _supervisor.StopAsync();
            _supervisor = null;
            _timer = null;
            return _stopped;
        }
    }

    /// <summary>Notes when a listener that has refreshed itself is next due. The caller holds the lock.</summary>
    public void Schedule(IFeedListener listener) => Arm(listener.Due, Now);

    /// <summary>Passes the table's changes to every listener. The caller holds the lock.</summary>
    public void Distribute()
    {
        var now = Now;
        foreach (var listener in _listeners)
        {
            RefreshGuarded(listener, now);
        }

        Table.ForgetChanges();
    }

    /// <summary>The caller holds the lock.</summary>
    public void SetTrouble(bool trouble)
    {
        if (_backendTrouble != trouble)
        {
            _backendTrouble = trouble;
            Distribute();
        }
    }

    public async ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        lock (Gate)
        {
            if (Table.IsLost)
            {
                return CommandResult.Unreachable;
            }
        }

        CommandResult result;
        try
        {
            result = await _backend.ExecuteAsync(command, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception exception) when (!cancellationToken.IsCancellationRequested)
        {
            Logger.CommandFailed(exception, command.GetType().Name);
            return CommandResult.Unreachable;
        }

        if (result == CommandResult.Success)
        {
            _echo.Show(command, _backend.EchoesOutputs);
        }

        return result;
    }

    public async ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken)
    {
        IFeedListener[] listeners;
        lock (Gate)
        {
            listeners = [.. _listeners];
        }

        foreach (var listener in listeners)
        {
            await listener.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private void OnTimer()
    {
        lock (Gate)
        {
            var now = Now;
            _timerDue = null;
            foreach (var listener in _listeners)
            {
                if (listener.Due <= now.Elapsed)
                {
                    RefreshGuarded(listener, now);
                }
                else
                {
                    Arm(listener.Due, now);
                }
            }
        }
    }

    // A fault in one profile's own code must not be blamed on the meter, nor starve the other outstations.
    private void RefreshGuarded(IFeedListener listener, Moment now)
    {
        try
        {
            listener.Refresh(now, Table.Changed);
            Arm(listener.Due, now);
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            Logger.RefreshFailed(exception);
        }
    }

    private void Arm(TimeSpan? due, Moment now)
    {
        if (due is { } at && !(_timerDue <= at))
        {
            _timerDue = at;
            var milliseconds = Math.Max(1, Math.Ceiling((at - now.Elapsed).TotalMilliseconds));
            _timer?.Change(TimeSpan.FromMilliseconds(milliseconds), Timeout.InfiniteTimeSpan);
        }
    }
}
