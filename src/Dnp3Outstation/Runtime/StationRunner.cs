using Dnp3Outstation.Application;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;
using Dnp3Outstation.Timing;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Gives a station what it lacks by design: a lock, the time, one timer, and threads for the application's handlers. Whoever has
/// business with the station takes a <see cref="Turn"/>; ending it runs the station's timers and starts the work that is left over.
/// </summary>
internal sealed class StationRunner : IDisposable
{
    private static readonly TimeSpan LongestSleep = TimeSpan.FromDays(1);

    private readonly Lock _gate = new();
    private readonly NotificationQueue _notifications;
    private readonly JobRunner _jobs;
    private ITimer? _timer;
    private TaskCompletionSource? _answered;
    private TimeSpan _wakeAt = Deadline.Never;
    private bool _isDisposed;

    public StationRunner(StationPlan plan, RuntimeServices services)
    {
        Services = services;
        var lines = plan.Options.LogLinesPerSecond;
        var loggers = new Loggers(
            Logger(Loggers.GeneralCategory, lines),
            Logger(Loggers.CommandsCategory, 10 * lines),
            Logger(Loggers.TrafficCategory, int.MaxValue));
        _notifications = new(services.Dispatch, loggers.General);
        _jobs = new(this);
        Station = new(plan, new(new(services.Time), loggers, _notifications.Add));
        if (services.Store is { } store)
        {
            StoredState.Restore(Station, store.Load(), services.OrphanedPoints);
            Store = new(_gate, Station.Context, services, Wake);
        }

        ILogger Logger(string category, int linesPerSecond) =>
            services.Logging is null
                ? NullLogger.Instance
                : new LimitedLogger(services.Logging.CreateLogger(category), services.Time, linesPerSecond);
    }

    public RuntimeServices Services { get; }

    /// <summary>Replaced, during a turn, when the outstation is rebuilt.</summary>
    public Station Station { get; set; }

    public StoreWriter? Store { get; }

    public IReadOnlyList<OrphanedPoint> OrphanedPoints
    {
        get
        {
            using var scope = Peek();
            return StoreReconciler.OrphanedPoints(Station.Context.Journal);
        }
    }

    public Turn Enter()
    {
        _gate.Enter();
        return new(this, Station.Clock.Elapsed);
    }

    /// <summary>For looking at the station without changing it.</summary>
    public Lock.Scope Peek() => _gate.EnterScope();

    /// <summary>Applies a change or a batch. Most need no timer, so this reads no clock unless one does.</summary>
    public void Update(ReadOnlySpan<Change> changes, UpdateBatch? batch)
    {
        _gate.Enter();
        try
        {
            if (batch is null)
            {
                Station.Own(changes[0].Point);
                Station.Database.Apply(changes);
            }
            else
            {
                Station.Apply(batch);
            }
        }
        finally
        {
            if (Station.NeedsTick)
            {
                Leave(Station.Clock.Elapsed);
            }
            else
            {
                var commit = Store?.Next();
                _gate.Exit();
                Start(commit);
            }
        }
    }

    /// <summary>Completes when all changes so far are durable.</summary>
    public Task CommitAsync(bool isLast = false)
    {
        if (Store is null)
        {
            return Task.CompletedTask;
        }

        using var turn = Enter();
        return Store.Durable(isLast);
    }

    /// <summary>Completes at the end of the first turn that leaves no request unanswered.</summary>
    public Task WhenAnswered()
    {
        using var turn = Enter();
        _answered ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        return _answered.Task;
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _timer?.Dispose();
        }

        Store?.Dispose();
    }

    private void Leave(TimeSpan now)
    {
        Action? job, commit;
        FinishedRequests? finished;
        try
        {
            WakeBy(Station.Tick(now), now);
            job = _jobs.Next(Station.Jobs);
            commit = Store?.Next();
            finished = Station.Context.Finished;
            Station.Context.Finished = null;
            if (_answered is not null && Station.Order.IsEmpty)
            {
                _answered.SetResult();
                _answered = null;
            }
        }
        finally
        {
            _gate.Exit();
        }

        Start(job);
        Start(commit);
        _notifications.Kick();
        Station.Context.Traffic?.Deliver();
        finished?.Deliver(Station.Loggers);
    }

    private void Start(Action? work)
    {
        if (work is not null)
        {
            Services.Dispatch(work);
        }
    }

    // The timer is only ever moved earlier. Waking for nothing now and then is cheaper than moving it for every poll.
    private void WakeBy(TimeSpan deadline, TimeSpan now)
    {
        if (deadline >= _wakeAt || _isDisposed)
        {
            return;
        }

        var sleep =
            TimeSpan.FromMilliseconds(Math.Clamp(Math.Ceiling((deadline - now).TotalMilliseconds), 1, LongestSleep.TotalMilliseconds));
        _wakeAt = deadline;
        _timer ??= Services.Time.CreateTimer(
            static runner => ((StationRunner)runner!).Wake(), this, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        _timer.Change(sleep, Timeout.InfiniteTimeSpan);
    }

    private void Wake()
    {
        try
        {
            using var turn = Enter();
            _wakeAt = Deadline.Never;
        }
        catch (Exception error)
        {
            // An exception on a timer's thread would end the host's process.
            Station.Loggers.General.InternalFault(error);
        }
    }

    /// <summary>The lock, held until disposal, and the time at which it was taken.</summary>
    internal readonly ref struct Turn(StationRunner runner, TimeSpan now)
    {
        public TimeSpan Now => now;

        public void Dispose() => runner.Leave(now);
    }
}
