using Dnp3Outstation.Application;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Runtime;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation;

/// <summary>
/// A DNP3 outstation, made by <see cref="OutstationBuilder"/>. Every member can be used from any thread, and from handlers.
/// </summary>
public sealed partial class Outstation : IAsyncDisposable, IDisposable
{
    private readonly StationRunner _runner;
    private readonly StationEndpoint _endpoint;
    private readonly OutstationLifetime _lifetime;
    private readonly OutstationBuilder? _recipe;
    private readonly MasterOptions[] _plannedMasters;

    internal Outstation(StationPlan plan, OutstationBuilder configured, OutstationBuilder recipe)
    {
        Channels = configured.Channels;
        _plannedMasters = plan.Masters;
        _recipe = recipe.Modules.Count > 0 && (recipe.Points.Count == 0 || plan.Handlers.DevicePoints is not null) ? recipe : null;
        _runner = new(plan, configured.Services);
        Station.Context.DescribeDevice = (files, master) => files.ProfileFor(this, master);
        _endpoint = new(_runner, Channels);
        _lifetime = new(this, _endpoint, configured.Modules);
    }

    /// <summary>The link address. A new one takes effect at once.</summary>
    /// <exception cref="ChannelException">Another outstation on one of the channels has that address.</exception>
    public LinkAddress Address
    {
        get => _endpoint.Address;
        set
        {
            using var turn = _runner.Enter();
            _endpoint.Readdress(value);
            Changes.Address = value;

            // A module may set up its serial lines by the address.
            _recipe?.Address = value;
        }
    }

    /// <summary>The points at this moment. <see cref="ChangePoints"/> changes them.</summary>
    public PointMap Points => Station.Database.Map.Handles;

    /// <summary>The current options.</summary>
    public OutstationOptions Options => Station.Options;

    /// <summary>Each master's current options.</summary>
    public IReadOnlyList<MasterOptions> Masters => Array.ConvertAll(Station.Sessions, session => session.Options);

    /// <summary>The channels.</summary>
    public IReadOnlyList<Channel> Channels { get; }

    /// <summary>While true the outstation keeps its connections and takes updates, but neither answers nor sends.</summary>
    public bool IsSuspended
    {
        get => _endpoint.IsSuspended;
        set => _endpoint.IsSuspended = value;
    }

    /// <summary>
    /// Whether the outstation is in local mode, in which it refuses every control with status LOCAL and sets IIN1.5. Setting it to false
    /// does not override <see cref="OutstationOptions.Local"/> or <see cref="OutstationOptions.LocalSwitch"/>. It survives a
    /// <see cref="Rebuild"/>.
    /// </summary>
    public bool IsLocal
    {
        get
        {
            using var scope = _runner.Peek();
            return Station.Local.IsOn;
        }

        set
        {
            using var scope = _runner.Peek();
            Station.Local.Set(value);
        }
    }

    /// <summary>The outstation's own clock. It shows the machine's UTC until a master, or the application here, sets it.</summary>
    public Timestamp Time
    {
        get
        {
            using var scope = _runner.Peek();
            return Station.Clock.Now;
        }

        set
        {
            using var turn = _runner.Enter();
            Station.SetTime(value, turn.Now);
        }
    }

    private Station Station => _runner.Station;

    /// <summary>Starts the modules and opens the channels, and returns once masters can connect. Does nothing if it is running.</summary>
    /// <exception cref="ChannelException">A port or a device cannot be opened. Whatever had started is stopped again.</exception>
    public Task StartAsync(CancellationToken cancellationToken = default) => _lifetime.StartAsync(cancellationToken);

    /// <summary>
    /// Starts if need be, serves until the token is cancelled or the outstation is stopped, then stops and returns normally. It keeps
    /// running when a restart handler stops the outstation and starts it again.
    /// </summary>
    /// <exception cref="ChannelException">A port or a device cannot be opened.</exception>
    public Task RunAsync(CancellationToken cancellationToken = default) => _lifetime.RunAsync(cancellationToken);

    /// <summary>
    /// Closes the channels, stops the modules and commits the store. Values and events stay, and it can be started again.
    /// </summary>
    /// <param name="cancellationToken">Cancels the wait, but not the stopping.</param>
    public Task StopAsync(CancellationToken cancellationToken = default) =>
        _lifetime.StopAsync(dispose: false).WaitAsync(cancellationToken);

    /// <summary>Stops, and disposes of the store.</summary>
    public ValueTask DisposeAsync() => new(_lifetime.StopAsync(dispose: true));

    /// <summary>Like <see cref="DisposeAsync"/>, for a caller that cannot await.</summary>
    public void Dispose() => Task.Run(() => _lifetime.StopAsync(dispose: true)).GetAwaiter().GetResult();

    /// <summary>
    /// Sets or clears IIN1.4 (NEED_TIME), IIN1.5 (LOCAL_CONTROL), IIN1.6 (DEVICE_TROUBLE) or IIN2.5 (CONFIG_CORRUPT). A time write clears
    /// NEED_TIME.
    /// </summary>
    /// <param name="indications">One or more of those four.</param>
    /// <param name="on">True to set them, and false to clear them.</param>
    /// <param name="owner">
    /// Identifies the part of the application that calls. A bit stays set until every owner that set it has cleared it.
    /// </param>
    public void SetIndication(Indications indications, bool on, object? owner = null)
    {
        Setting.Require(
            (indications & ~IndicationOwners.Settable) == 0,
            nameof(indications),
            indications,
            "among NeedTime, LocalControl, DeviceTrouble and ConfigurationCorrupt");
        using var scope = _runner.Peek();
        Station.Context.Indications.Set(owner, indications, on);
    }

    /// <summary>
    /// Sets IIN1.7 (DEVICE_RESTART) for every master and restarts unsolicited reporting, so that masters make an integrity poll. No data is
    /// lost.
    /// </summary>
    public void AnnounceRestart()
    {
        using var turn = _runner.Enter();
        RestartFunction.Announce(Station, turn.Now, TimeSpan.Zero);
    }

    /// <summary>Clears IIN1.7 (DEVICE_RESTART) for every master, for a device that has its own way to acknowledge a restart.</summary>
    public void AcknowledgeRestart()
    {
        using var scope = _runner.Peek();
        Array.ForEach(Station.Sessions, session => session.HasRestarted = false);
    }

    /// <summary>
    /// Completes when every update made so far is in the store, and asks for a commit now. With no store it is complete already.
    /// </summary>
    /// <exception cref="StoreException">The store has failed, and the updates are in memory only.</exception>
    /// <exception cref="ObjectDisposedException">The store has been closed.</exception>
    public Task WaitUntilDurableAsync(CancellationToken cancellationToken = default) => _runner.CommitAsync().WaitAsync(cancellationToken);

    /// <summary>The IIN bits, connections and statistics at this moment.</summary>
    public OutstationStatus GetStatus()
    {
        using var scope = _runner.Peek();
        var now = Station.Clock.Elapsed;
        var machineTime = _runner.Services.Time.GetUtcNow();
        return new()
        {
            IsRunning = _lifetime.IsRunning,
            Indications = Station.IndicationsAt(now),
            DamagedFrames = _endpoint.DamagedFrames,
            CertificateWarning = Channels.Select(channel => channel.ExpiryWarning(machineTime)).FirstOrDefault(text => text is not null),
            StoreFailure = _runner.Store?.Failure?.Message,
            Masters = Array.ConvertAll(Station.Sessions, session => new MasterStatus
            {
                Name = session.Name,
                Connection = session.HeardOn,
                Silence = now - session.LastHeard,
                Indications = session.IndicationsAt(now),
                Requests = session.Requests.Count,
                FailedRequests = session.Requests.Failed,
                QueuedEvents = session.Events.Count,
                ConfirmedEvents = session.Events.Confirmed,
                LostEvents = session.Events.Lost,
                SecurityStatistics = session.Security?.Statistics.Snapshot(),
            }),
        };
    }
}
