using Dnp3Outstation.Application;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Commits the journal in groups, away from the lock, so that polls never wait for the disk. One commit is written at a time.
/// <code>
/// State       Known by                  Event                                         Next
/// Gathering   _writing is null          the timer, a waiter, a freeze, many changes   Writing
/// Writing     _writing is set           success                                       Gathering, and DEVICE_TROUBLE is lowered
/// Writing                               a failure that can be retried                 Gathering, with its changes back in the journal
/// Writing                               any other failure, or a stall                 GivenUp
/// GivenUp     Journal.Pending is null   nothing more is committed
/// </code>
/// Every failure raises DEVICE_TROUBLE. Beside those states it is Open, then Closed once the last commit has been asked for, then Disposed.
/// </summary>
internal sealed class StoreWriter : IDisposable
{
    private const int CommitAtOnce = 50_000;

    // A store this far behind has stalled, and would otherwise use up the memory.
    private const int MostPending = 4_000_000;

    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    // How long values that can wait do so.
    private static readonly TimeSpan LongInterval = TimeSpan.FromMinutes(5);

    private readonly Lock _gate;
    private readonly StationContext _context;
    private readonly RuntimeServices _services;
    private readonly Action _afterCommit;
    private readonly ITimer _timer;
    private StoreChanges _spare = new();
    private TaskCompletionSource? _pendingCommitted;
    private TaskCompletionSource? _writing;
    private TimeSpan? _timerSetFor;
    private bool _isDue;
    private Stage _stage;

    /// <summary>Starts to commit a loaded journal. The action runs after each commit, with no lock held.</summary>
    public StoreWriter(Lock gate, StationContext context, RuntimeServices services, Action afterCommit)
    {
        _gate = gate;
        _context = context;
        _services = services;
        _afterCommit = afterCommit;
        _timer = services.Time.CreateTimer(_ => OnTimer(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    private enum Stage
    {
        Open,
        Closed,
        Disposed,
    }

    public StoreException? Failure { get; private set; }

    private Journal Journal => _context.Journal;

    /// <summary>Completes when everything journalled so far is durable. Call under the lock, and then <see cref="Next"/>.</summary>
    /// <param name="isLast">Whether this commit is the last before disposal.</param>
    public Task Durable(bool isLast = false)
    {
        if (Journal.Pending is not { } pending || _stage != Stage.Open)
        {
            return Task.FromException(Failure ?? (Exception)new ObjectDisposedException("Outstation"));
        }

        if (isLast)
        {
            _stage = Stage.Closed;
        }

        if (pending.Count == 0)
        {
            return _writing?.Task ?? Task.CompletedTask;
        }

        _pendingCommitted ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        return _pendingCommitted.Task;
    }

    /// <summary>Called under the lock. Returns a commit to run outside it, if one is due.</summary>
    public Action? Next()
    {
        if (Journal.Pending is not { Count: > 0 } pending || (_stage != Stage.Open && _pendingCommitted is null))
        {
            return null;
        }

        var isWanted = _isDue || _pendingCommitted is not null || Journal.IsUrgent || (pending.Count >= CommitAtOnce && Failure is null);
        if (_writing is null && isWanted)
        {
            return Begin();
        }

        if (pending.Count > MostPending)
        {
            GiveUp(new StoreException($"The store has fallen more than {MostPending} changes behind."));
            return null;
        }

        var wait = Failure is not null ? RetryInterval
            : Journal.HasPromptChanges || _services.CommitInterval > LongInterval ? _services.CommitInterval
            : LongInterval;
        if (!_isDue && (_timerSetFor is null || wait < _timerSetFor))
        {
            SetTimer(wait);
        }

        return null;
    }

    /// <summary>Later changes stay in memory. A store whose commit has stalled is disposed of when that returns.</summary>
    public void Dispose()
    {
        bool isWriting;
        lock (_gate)
        {
            Journal.Pending = null;
            _stage = Stage.Disposed;
            isWriting = _writing is not null;
            _pendingCommitted?.TrySetException(new ObjectDisposedException("Outstation"));
        }

        _timer.Dispose();
        if (!isWriting)
        {
            _services.Store!.Dispose();
        }
    }

    private static void FailWaiters(TaskCompletionSource? waiting, StoreException error)
    {
        waiting?.TrySetException(error);

        // Nobody need be waiting, and the failure has been logged.
        _ = waiting?.Task.Exception;
    }

    private Action Begin()
    {
        var changes = Journal.BeginCommit(_spare);
        _isDue = false;
        _writing = _pendingCommitted ?? new(TaskCreationOptions.RunContinuationsAsynchronously);
        _pendingCommitted = null;
        SetTimer(null);
        return () => Commit(changes);
    }

    private void SetTimer(TimeSpan? wait)
    {
        if (wait != _timerSetFor)
        {
            _timerSetFor = wait;
            _timer.Change(wait ?? Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    private void OnTimer() => Continue(() =>
    {
        _timerSetFor = null;
        _isDue = Journal.Pending?.Count > 0;
    });

    private void Commit(StoreChanges changes)
    {
        StoreException? error = null;
        try
        {
            _services.Store!.Commit(changes);
        }
        catch (Exception thrown)
        {
            error = thrown as StoreException ?? new($"The store failed: {thrown.Message}", thrown);
        }

        var canRetry = error is not null && _services.Store!.CanRetryCommit;
        if (canRetry)
        {
            changes.DropCancelledEvents();
        }
        else
        {
            changes.Clear();
        }

        var wasOvertaken = false;
        Continue(() =>
        {
            End(changes, error, canRetry);
            wasOvertaken = _stage == Stage.Disposed;
        });
        if (wasOvertaken)
        {
            _services.Store!.Dispose();
        }
        else
        {
            _afterCommit();
        }
    }

    private void End(StoreChanges changes, StoreException? error, bool canRetry)
    {
        _spare = changes;
        if (error is null)
        {
            if (Failure is not null && Journal.Pending is not null)
            {
                SetFailure(null);
            }

            _writing!.TrySetResult();
        }
        else if (canRetry && Journal.Pending is { } later)
        {
            later.MoveTo(changes);
            Journal.Pending = changes;
            _spare = later;
            SetFailure(error);
            FailWaiters(_writing, error);
        }
        else
        {
            GiveUp(error);
        }

        _writing = null;
        Journal.EndCommit();
    }

    private void Continue(Action step)
    {
        Action? commit;
        lock (_gate)
        {
            step();
            commit = Next();
        }

        if (commit is not null)
        {
            _services.Dispatch(commit);
        }
    }

    private void GiveUp(StoreException error)
    {
        Journal.Pending = null;
        SetFailure(error);
        FailWaiters(_writing, error);
        FailWaiters(_pendingCommitted, error);
    }

    private void SetFailure(StoreException? error)
    {
        if (error is null)
        {
            _context.Loggers.General.StoreRecovered();
        }
        else if (error.Message != Failure?.Message)
        {
            _context.Loggers.General.StoreFailed(error);
        }

        Failure = error;
        _context.Indications.Set(this, Indications.DeviceTrouble, on: error is not null);
    }
}
