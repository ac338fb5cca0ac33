using System.Text;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// The part of a profile that one outstation has to itself. Derive from it for a device with settings, resets or control rules of its
/// own. <see cref="Configure"/>, <see cref="OnStart"/>, <see cref="OnRefresh"/> and the change given to <see cref="Update"/> all run
/// under the meter's lock, so they must not block, and state that only they touch needs no other lock.
/// </summary>
public partial class ProfileSession
{
    private ProfileModule? _module;
    private Dictionary<Quantity, Signal>? _signals;

    /// <summary>The map that the outstation was last built from.</summary>
    public ProfileMap Map => Module.Bindings.Map;

    /// <summary>The meter.</summary>
    public IMeterBackend Backend => Module.Backend;

    /// <summary>The outstation, from <see cref="OnStart"/> on.</summary>
    /// <exception cref="InvalidOperationException">It has not been started.</exception>
    public Outstation Outstation => Module.Outstation;

    /// <summary>The outstation's source of time and timers.</summary>
    public TimeProvider Time => Module.Time;

    /// <summary>Where the profile logs.</summary>
    public ILogger Logger => Module.Logger;

    /// <summary>Whether the backend has thrown or stalled, and has not yet given values again.</summary>
    public bool IsMeterLost => Module.Feed.Table.IsLost;

    /// <summary>The periods of derived demands. Demands whose period changes start a new period; their maxima stay.</summary>
    /// <exception cref="ArgumentException">A period is out of range.</exception>
    public DemandOptions Demand
    {
        get => Module.Registers.Demand;
        set => Module.Update(_ => Module.Registers.Demand = value);
    }

    private ProfileModule Module => _module ?? throw new InvalidOperationException("The session has no outstation yet.");

    /// <summary>A quantity as this outstation has it: supplied or derived, less whatever has been cleared.</summary>
    public Reading Read(Quantity quantity)
    {
        lock (Module.Feed.Gate)
        {
            _signals ??= [];
            if (!_signals.TryGetValue(quantity, out var signal))
            {
                signal = Module.Registers.Resolve(quantity);
                _signals[quantity] = signal;
            }

            var sample = Module.Registers.Read(signal);
            return new(quantity, sample.Value, sample.Quality, sample.Time) { Text = sample.Text };
        }
    }

    /// <summary>The source that a point has now, or null.</summary>
    public PointSource? SourceOf(Point point)
    {
        lock (Module.Feed.Gate)
        {
            return Module.Bindings[point].Source;
        }
    }

    /// <summary>Gives a point another quantity or scale, in this outstation alone, until it is rebuilt.</summary>
    /// <param name="point">A point of the map.</param>
    /// <param name="source">Its source; null if the session updates it itself from now on.</param>
    public void Bind(Point point, PointSource? source)
    {
        ArgumentNullException.ThrowIfNull(point);
        ProfileMap.Check(point.Type, point.Index, source);
        Module.Update(_ => Module.Bindings.Bind(Map.NumberOf(point), Map.Adapt(point.Type, source)));
    }

    /// <summary>
    /// Makes changes that masters see, and the store keeps, all at once: what <paramref name="change"/> adds to the batch (values,
    /// options, stored settings), its calls to this session, and the values of all bound points, which are then worked out again.
    /// </summary>
    /// <exception cref="InvalidOperationException">The outstation has not been started.</exception>
    public void Update(Action<UpdateBatch> change)
    {
        ArgumentNullException.ThrowIfNull(change);
        _ = Outstation;
        Module.Update(change);
    }

    /// <summary>
    /// Undoes every clear that this outstation has made by an offset, so that its counters show the meter's own counts again.
    /// </summary>
    public void ForgetClears() => Update(_ => Module.Registers.ForgetClears());

    /// <summary>Ends the power demand period, under <see cref="DemandOptions.ExternalSynchronization"/>.</summary>
    public void EndDemandPeriod() => Update(_ => Module.Registers.EndDemandPeriod());

    /// <summary>
    /// Reinitialises the outstation: masters see a restart, events and frozen values are discarded, and the points take the meter's present
    /// values without events. Cleared counts and extremes stay. Inside a refresh or an update it happens when that ends.
    /// </summary>
    public void Rebuild() => Module.Rebuild();

    internal void Join(ProfileModule module) =>
        _module = _module is null ? module : throw new InvalidOperationException("Each outstation needs a new session.");

    internal void Prepare(OutstationBuilder builder)
    {
        Configure(builder);
        builder.OnControls(new Controls(this)).OnClear(OnClearAsync).OnTimeWrite(OnTimeWriteAsync);
    }

    internal void Start(UpdateBatch batch)
    {
        foreach (var point in Map.Points.OfType<OctetString>())
        {
            if (Map.RowOf(point)?.Text is { } text)
            {
                batch.Set<ReadOnlyMemory<byte>>(point, Encoding.UTF8.GetBytes(text), mode: UpdateMode.Initial);
            }
        }

        OnStart(batch);
    }

    internal void Observe(UpdateBatch batch) => OnRefresh(batch);

    internal void Scanned(Point point, double value, Quality quality, Timestamp? time, UpdateBatch batch) =>
        OnScan(point, value, quality, time, batch);

    internal PointDescription DescribeCore(Point point)
    {
        var description = Describe(point);
        return description with { Refuses = description.Refuses | (Map.RowOf(point)?.RefusedOperations ?? ControlOperations.None) };
    }

    internal Task RunCoreAsync(CancellationToken stopping) => RunAsync(stopping);

    /// <summary>
    /// Adds what the map cannot say, such as an address, masters, serial defaults or a restart handler. Called as the outstation is
    /// built and rebuilt, once the builder has the map's points and options.
    /// </summary>
    protected virtual void Configure(OutstationBuilder builder)
    {
    }

    /// <summary>
    /// Gives the session's own points their first values, and applies stored settings from
    /// <see cref="Dnp3Outstation.Outstation.GetState"/>. Called before masters first connect, and after each <see cref="Rebuild"/>.
    /// </summary>
    protected virtual void OnStart(UpdateBatch batch)
    {
    }

    /// <summary>
    /// Watches the meter. Called whenever it publishes, is lost or time moves a demand, before the bound points are updated.
    /// </summary>
    protected virtual void OnRefresh(UpdateBatch batch)
    {
    }

    /// <summary>
    /// Lets a device make events by rules of its own, with <see cref="UpdateMode.EventOnly"/>. Called under the meter's lock when a scan
    /// finds that a point whose source makes events has changed or been bound anew. The value is as on the wire, and is in the batch.
    /// </summary>
    protected virtual void OnScan(Point point, double value, Quality quality, Timestamp? time, UpdateBatch batch)
    {
    }

    /// <summary>Says what a point of the map means. By default that follows from its source. Called under the meter's lock.</summary>
    protected virtual PointDescription Describe(Point point) => SourceOf(point)?.Describe() ?? new();

    /// <summary>Runs beside the outstation until it stops. An exception is logged and sets IIN1.6 (DEVICE_TROUBLE).</summary>
    protected virtual Task RunAsync(CancellationToken stopping) => Task.CompletedTask;
}
