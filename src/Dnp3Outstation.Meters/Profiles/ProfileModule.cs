using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// Joins one outstation to a meter's feed. Every change is made under the feed's lock, and reaches the core as one batch.
/// </summary>
/// <remarks>
/// <code>
/// Configured   the outstation starts                     Attached, and the stored registers and the session are started
/// Attached     the outstation stops, or fails to start   Detached
/// Detached     the outstation starts again               Attached
/// </code>
/// A rebuild has two steps: <see cref="Configure"/> plans new bindings, and <see cref="OnRebuilt"/> puts them in force. A rebuild that is
/// asked for during a change waits until that change has been committed.
/// </remarks>
internal sealed partial class ProfileModule : IOutstationModule, IFeedListener
{
    // Thousands of outstations are refreshed one after another, so they need only one batch between them.
    [ThreadStatic]
    private static UpdateBatch? _spareBatch;

    private readonly ProfileSession _session;
    private Bindings? _bindings;
    private Bindings? _planned;
    private Outstation? _outstation;
    private UpdateBatch? _batch;
    private TaskCompletionSource? _scanned;
    private bool _isAttached;
    private bool _isConfiguring;
    private bool _isStale;
    private bool _wantsRebuild;
    private bool _showsTrouble;
    private bool _observerHasFailed;

    public ProfileModule(MeterProfile profile, IMeterBackend backend)
    {
        Profile = profile;
        Backend = backend;
        Feed = MeterFeed.For(backend);
        Registers = new(Feed.Table) { Demand = profile.Demand };
        _session = profile.NewSession();
        _session.Join(this);
    }

    public MeterProfile Profile { get; }

    public IMeterBackend Backend { get; }

    public MeterFeed Feed { get; }

    public Registers Registers { get; }

    public Bindings Bindings => _bindings ?? throw new InvalidOperationException("The outstation has not been built.");

    public Outstation Outstation => _outstation ?? throw new InvalidOperationException("The outstation has not been started.");

    public TimeProvider Time { get; private set; } = TimeProvider.System;

    public ILogger Logger { get; private set; } = NullLogger.Instance;

    public TimeSpan? Due { get; private set; }

    public void Configure(OutstationBuilder builder)
    {
        var map = Profile.Map;
        builder.Defaults = map.TimeZone.HasSameRules(TimeZoneInfo.Utc) ? map.Options : map.Options with { TimeZone = map.TimeZone };
        builder.MasterDefaults = map.MasterOptions;
        Time = builder.TimeProvider;
        Logger = builder.LoggerFactory?.CreateLogger("Dnp3Outstation.Meters") ?? NullLogger.Instance;
        lock (Feed.Gate)
        {
            // In a rebuild the old bindings stay in use until the core has taken the new map, which it may yet refuse.
            var inUse = _bindings;
            _bindings = new(map, Registers);
            _isStale = true;
            _isConfiguring = true;
            try
            {
                builder.AsDevice(map.Core, _session.Prepare);
            }
            finally
            {
                _planned = _bindings;
                _bindings = inUse ?? _bindings;
                _isConfiguring = false;
            }
        }
    }

    public async ValueTask StartAsync(Outstation outstation, CancellationToken cancellationToken)
    {
        if (_outstation is not null && _outstation != outstation)
        {
            throw new InvalidOperationException("A builder with a profile builds one outstation. Use a new builder for each.");
        }

        try
        {
            await Attach(outstation).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            await DetachAsync().ConfigureAwait(false);
            throw;
        }
    }

    public async Task RunAsync(Outstation outstation, CancellationToken stopping)
    {
        // The meter goes on feeding the points whether the session's own task ends, fails or runs until the stop.
        var stopped = new TaskCompletionSource<Task>();
        stopping.UnsafeRegister(_ => stopped.SetResult(DetachAsync()), null);
        try
        {
            await _session.RunCoreAsync(stopping).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The usual way for a session's task to end.
        }

        await stopped.Task.Unwrap().ConfigureAwait(false);
    }

    /// <summary>Makes a change and refreshes every point, as one update. Calls made inside another join it.</summary>
    public void Update(Action<UpdateBatch> change, Action<UpdateBatch>? commit = null)
    {
        lock (Feed.Gate)
        {
            _isStale = true;
            if (_batch is not null)
            {
                change(_batch);
            }
            else if (_outstation is null || _isConfiguring)
            {
                change(new());
            }
            else
            {
                Transact(Feed.Now, [], change, commit);
                Feed.Schedule(this);
            }
        }
    }

    public void Rebuild()
    {
        lock (Feed.Gate)
        {
            _wantsRebuild = _batch is not null;
            if (!_wantsRebuild)
            {
                Outstation.Rebuild();
            }
        }
    }

    public void OnRebuilt(Outstation outstation)
    {
        lock (Feed.Gate)
        {
            _bindings = _planned ?? _bindings;
            _planned = null;
            _isStale = true;
            if (_outstation is not null)
            {
                Transact(Feed.Now, [], _session.Start, quietly: true);
                Feed.Schedule(this);
            }
        }
    }

    public PointDescription? Describe(Point point)
    {
        lock (Feed.Gate)
        {
            return _bindings?.Map.Find(point.Type, point.Index) == point ? _session.DescribeCore(point) : null;
        }
    }

    public void Refresh(Moment now, IReadOnlyList<Slot> changed)
    {
        if (_batch is null)
        {
            Transact(now, changed);
        }
    }

    public async ValueTask WaitUntilDurableAsync(CancellationToken cancellationToken)
    {
        var scanned = Task.CompletedTask;
        lock (Feed.Gate)
        {
            if (_isAttached && Bindings.NextScan is not null)
            {
                _scanned ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
                scanned = _scanned.Task;
            }
        }

        await scanned.WaitAsync(cancellationToken).ConfigureAwait(false);
        await Outstation.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(false);
    }

    private Task Attach(Outstation outstation)
    {
        Profile.SetRunning(_session, true);
        lock (Feed.Gate)
        {
            var isFirst = _outstation is null;
            _outstation = outstation;
            var started = Feed.Attach(this, Time, Logger);
            _isAttached = true;
            if (isFirst)
            {
                Registers.Load(this);
                Registers.Tallies.Start(outstation, Time, Logger);
            }

            Registers.Resume();
            if (Bindings.Map != Profile.Map)
            {
                Rebuild();
            }
            else
            {
                Update(isFirst ? _session.Start : _ => { });
            }

            return started;
        }
    }

    private Task DetachAsync()
    {
        Profile.SetRunning(_session, false);
        lock (Feed.Gate)
        {
            _isAttached = false;
            Registers.Tallies.Pause();
            EndWaitForScan();
            return Feed.DetachAsync(this);
        }
    }

    private void Transact(
        Moment now,
        IReadOnlyList<Slot> changed,
        Action<UpdateBatch>? change = null,
        Action<UpdateBatch>? commit = null,
        bool quietly = false)
    {
        var batch = _spareBatch ?? new();
        _batch = batch;
        _spareBatch = null;
        try
        {
            if (change is not null)
            {
                // A reset or a new period applies from now, so what came before must be counted first.
                UpdateRegisters(now, changed, batch);
                change(batch);
            }

            UpdateRegisters(now, changed, batch);
            Observe(batch);
            if (_isStale)
            {
                UpdateRegisters(now, changed, batch);
            }

            Bindings.Refresh(_session, batch, now.Elapsed, _isStale ? null : changed, quietly);
            Registers.Tallies.Save(batch);
            Commit(batch, commit);
            Registers.Tallies.Saved();
        }
        catch
        {
            Bindings.InvalidateAll();
            _isStale = true;
            throw;
        }
        finally
        {
            batch.Clear();
            _spareBatch = batch;
            _batch = null;
        }

        Due = Bindings.Earlier(Bindings.NextScan, now.Elapsed + Registers.NextChange);
        if (_wantsRebuild)
        {
            Rebuild();
        }
    }

    private void Observe(UpdateBatch batch)
    {
        try
        {
            _session.Observe(batch);
            _observerHasFailed = false;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            if (!_observerHasFailed)
            {
                Logger.ObserverFailed(exception);
            }

            _observerHasFailed = true;
        }
    }

    private void Commit(UpdateBatch batch, Action<UpdateBatch>? commit)
    {
        if (commit is not null)
        {
            commit(batch);
        }
        else if (batch.Count > 0)
        {
            Outstation.Update(batch);
        }

        _isStale = false;
        if (_showsTrouble != (Feed.HasTrouble || _observerHasFailed))
        {
            _showsTrouble = !_showsTrouble;
            Outstation.SetIndication(Indications.DeviceTrouble, _showsTrouble, owner: this);
        }

        if (Bindings.NextScan is null)
        {
            EndWaitForScan();
        }
    }

    private void EndWaitForScan()
    {
        _scanned?.SetResult();
        _scanned = null;
    }
}
