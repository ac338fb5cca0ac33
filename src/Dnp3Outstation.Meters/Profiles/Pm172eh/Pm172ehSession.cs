using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>One emulated meter: its set-up, and the parts that act on it.</summary>
/// <remarks>
/// Its state is the set-up in force. That is at first the settings, with the application's address and serial settings over them. At the
/// start, what masters wrote earlier is restored over that. From then on a master's write replaces it, once the registers are valid
/// together and the backend has taken them. Until the start, readings are ignored.
/// </remarks>
internal sealed partial class Pm172ehSession : ProfileSession
{
    /// <summary>The state with which a backend says that the meter is being programmed at its front panel.</summary>
    public static readonly Quantity BeingProgrammed = "status.local";

    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(5);

    private readonly Setup _settings;
    private readonly ProfileChanges _changes;
    private readonly EventScanner _events;
    private readonly PulseCounters _pulses;
    private readonly SelfCheck _selfCheck;
    private readonly Relays _relays;
    private readonly Ports _ports;
    private Setup _startUp;
    private volatile Setup _setup;
    private bool _isStarted;
    private bool _isLocal;

    public Pm172ehSession(Setup settings, ProfileChanges changes)
    {
        _changes = changes;
        _settings = settings;
        _startUp = settings;
        _setup = settings;
        _events = new(this);
        _pulses = new(this);
        _selfCheck = new(this);
        _relays = new(this);
        _ports = new(this);
    }

    /// <summary>The set-up in force. It is replaced under the meter's lock.</summary>
    public Setup Setup => _setup;

    public bool IsOn(Quantity state) => Read(state) is { IsOnline: true, Value: not 0 };

    /// <summary>Gives a point the source that it should have now. A point that a setpoint watches is scanned again.</summary>
    public void Rebind(DataPoint row)
    {
        if (Map.FindOwn(row.Type, row.Index) is not { } point)
        {
            return;
        }

        var source = (_pulses.OwnSource(row) ?? row.SourceIn(Setup, _changes)) with { MakesEvents = _events.Watches(row) };
        if (source.MakesEvents || Map.Adapt(row.Type, source) != SourceOf(point))
        {
            Bind(point, source);
        }
    }

    /// <summary>Puts a valid set-up in force and stores it. Its communications registers are left to <see cref="Ports"/>.</summary>
    public void Adopt(Setup setup, UpdateBatch batch)
    {
        batch.SetState(StoredSetup.Key, StoredSetup.Encode(setup, _startUp));
        Show(setup, setup.DifferencesFrom(Setup), batch);
    }

    protected override void Configure(OutstationBuilder builder)
    {
        _startUp = _ports.Prepare(builder, _settings);
        _setup = _startUp;
        Demand = Setup.Demand;
    }

    protected override void OnStart(UpdateBatch batch)
    {
        var stored = Outstation.GetState(StoredSetup.Key) ?? [];
        var restored = StoredSetup.Decode(stored, _startUp);
        if (restored is null)
        {
            Logger.StoredSetupUnusable();
            batch.SetState(StoredSetup.DamagedKey, stored);
        }

        var setup = restored?.After ?? _startUp;
        _isStarted = true;
        _pulses.Start();
        _relays.Start();
        _selfCheck.Start();
        _selfCheck.ShowCorruption(restored?.ClearedOthers ?? true);
        batch.SetState(StoredSetup.Key, StoredSetup.Encode(setup, _startUp));
        Show(setup, SetupRegisters.All.Select(register => register.Index), batch);
        _ports.Apply(batch);
    }

    protected override void OnRefresh(UpdateBatch batch)
    {
        if (!_isStarted)
        {
            return;
        }

        _events.Refresh();
        _pulses.Refresh(batch);
        _relays.Refresh(batch);
        _selfCheck.Refresh(batch);
        if (IsOn(BeingProgrammed) != _isLocal)
        {
            _isLocal = !_isLocal;
            Outstation.SetIndication(Indications.LocalControl, _isLocal, owner: this);
        }
    }

    protected override PointDescription Describe(Point point) =>
        point is BinaryOutput ? new() { Refuses = ControlPoints.RefusedAt(point.Index.Value) } : base.Describe(point);

    protected override void OnScan(Point point, double value, Quality quality, Timestamp? time, UpdateBatch batch) =>
        _events.Scan(point, value, quality, time, batch);

    protected override async Task RunAsync(CancellationToken stopping)
    {
        // A change of address that is still waiting must not leave its timer behind.
        using var flush = stopping.Register(() => Update(_ports.Apply));

        // The backend has not seen the set-up that was given at start-up or restored.
        while (await PassOnAsync(new(Setup.Hardware), Setup, stopping).ConfigureAwait(false)
            is CommandResult.Unreachable or CommandResult.Busy)
        {
            await Task.Delay(RetryInterval, Time, stopping).ConfigureAwait(false);
        }

        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(false);
    }

    private void Show(Setup setup, IEnumerable<int> registers, UpdateBatch batch)
    {
        var before = Setup;
        _setup = setup;
        Demand = setup.Demand;
        ProtocolOptions.Apply(Outstation, before, setup);
        _events.Configure();
        foreach (var index in registers)
        {
            batch.SetNumber(Map.Find(PointType.AnalogOutput, index)!, setup[index]);
        }

        foreach (var row in DataPoints.All)
        {
            Rebind(row);
            if (Map.FindOwn(row.Type, row.Index) is { } point && row.OptionsIn(setup) is var options
                && options != Outstation.GetOptions(point))
            {
                batch.Configure(point, options);
            }
        }
    }

    /// <summary>Tells the backend of the changes to measuring and hardware. One that has no use for them agrees.</summary>
    private async ValueTask<CommandResult> PassOnAsync(Setup before, Setup after, CancellationToken cancellationToken)
    {
        var changed = after.DifferencesFrom(before)
            .Where(index => !(Ao.IsDnpOption(index) || Ao.Setpoints.Contains(index) || Ao.Class0Groups.Contains(index)))
            .Where(index => !after.Port.ActsOn(index))
            .ToDictionary(index => SetupRegisters.ByIndex[index].Name, index => (double)after[index]);
        var result = changed.Count == 0
            ? CommandResult.Success
            : await ExecuteAsync(new SetupCommand(changed), cancellationToken).ConfigureAwait(false);
        return result == CommandResult.NotSupported ? CommandResult.Success : result;
    }
}
