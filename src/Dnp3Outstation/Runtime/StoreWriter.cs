using Dnp3Outstation.Application;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Commits the journal in groups, away from the lock, so that polls never wait for the disk. Changes gather for the commit interval,
/// unless somebody awaits them or they grow many.
/// </summary>
internal sealed class StoreWriter : IDisposable
{
    private const int CommitAtOnce = 50_000;

    // A store this far behind has stalled, and would otherwise use up the memory.
    private const int MostPending = 4_000_000;

    private readonly Lock _gate;
    private readonly StationContext _context;
    private readonly RuntimeServices _services;
    private readonly ITimer _timer;
    private StoreChanges _spare = new();
    private TaskCompletionSource? _pendingCommitted;
    private TaskCompletionSource? _writing;
    private bool _isTimerSet;
    private bool _isDue;
    private bool _isClosed;
    private bool _isDisposed;

    public StoreWriter(Lock gate, StationContext context, RuntimeServices services)
    {
        (_gate, _context, _services) = (gate, context, services);
        _timer = services.Time.CreateTimer(_ => OnTimer(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        context.Journal.Pending = new();
    }

    public StoreException? Failure { get; private set; }

    /// <summary>Completes when everything journalled so far is durable. Call under the lock, and then <see cref="Next"/>.</summary>
    /// <param name="isLast">Whether this commit is the last before disposal.</param>
    public Task Durable(bool isLast = false)
    {
        if (Failure is not null || _isClosed)
        {
            return Task.FromException(Failure ?? (Exception)new ObjectDisposedException("Outstation"));
        }

        _isClosed = isLast;
        return _context.Journal.Pending is not { Count: > 0 }
            ? _writing?.Task ?? Task.CompletedTask
            : (_pendingCommitted ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
    }

    /// <summary>Called under the lock. Returns a commit to run outside it, if one is due.</summary>
    public Action? Next()
    {
        if (_context.Journal.Pending is not { Count: > 0 } pending || (_isClosed && _pendingCommitted is null))
        {
            return null;
        }

        if (_writing is null && (_isDue || _pendingCommitted is not null || pending.Count >= CommitAtOnce))
        {
            return Begin(pending);
        }

        if (pending.Count > MostPending)
        {
            Fail(new StoreException($"The store has fallen more than {MostPending} changes behind."));
        }
        else if (!_isTimerSet && !_isDue)
        {
            _isTimerSet = _timer.Change(_services.CommitInterval, Timeout.InfiniteTimeSpan);
        }

        return null;
    }

    /// <summary>Later changes stay in memory. A store whose commit has stalled is disposed of when that returns.</summary>
    public void Dispose()
    {
        bool isWriting;
        lock (_gate)
        {
            (_context.Journal.Pending, _isClosed, _isDisposed, isWriting) = (null, true, true, _writing is not null);
            _pendingCommitted?.TrySetException(new ObjectDisposedException("Outstation"));
        }

        _timer.Dispose();
        if (!isWriting)
        {
            _services.Store!.Dispose();
        }
    }

    private Action Begin(StoreChanges changes)
    {
        (_context.Journal.Pending, _isDue) = (_spare, false);
        (_writing, _pendingCommitted) = (_pendingCommitted ?? new(TaskCreationOptions.RunContinuationsAsynchronously), null);
        return () => Commit(changes);
    }

    private void OnTimer() => Continue(() => (_isTimerSet, _isDue) = (false, _context.Journal.Pending?.Count > 0));

    private void Commit(StoreChanges changes)
    {
        Exception? error = null;
        try
        {
            _services.Store!.Commit(changes);
        }
        catch (Exception thrown)
        {
            error = thrown;
        }

        changes.Clear();
        var wasOvertaken = false;
        Continue(() =>
        {
            if (error is not null)
            {
                Fail(error as StoreException ?? new($"The store failed: {error.Message}", error));
            }

            _writing?.TrySetResult();
            (_writing, _spare, wasOvertaken) = (null, changes, _isDisposed);
        });
        if (wasOvertaken)
        {
            _services.Store!.Dispose();
        }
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

    private void Fail(StoreException error)
    {
        (Failure, _context.Journal.Pending) = (error, null);
        _context.Indications.Set(this, Indications.DeviceTrouble, on: true);
        _context.Loggers.General.StoreFailed(error);
        foreach (var waiting in new[] { _writing, _pendingCommitted })
        {
            waiting?.TrySetException(error);

            // Nobody need be waiting, and the failure has been logged.
            _ = waiting?.Task.Exception;
        }
    }
}
