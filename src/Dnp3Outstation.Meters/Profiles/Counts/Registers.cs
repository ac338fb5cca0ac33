using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>
/// One outstation's view of a meter: the shared table, plus its own demands, extremes and counts. Not thread-safe.
/// </summary>
internal sealed class Registers(QuantityTable table)
{
    // Sources come before what is computed from them.
    private readonly List<LocalSignal> _locals = [];
    private readonly List<DemandWindow> _windows = [];
    private IRegisterStore? _store;
    private DemandOptions _demand = DemandOptions.Default;

    public Tallies Tallies { get; } = new(table);

    public DemandOptions Demand
    {
        get => _demand;
        set
        {
            _demand = value.Validated();
            _windows.ForEach(window => window.Configure(value));
        }
    }

    /// <summary>How long until a demand changes with no new reading; null if none does.</summary>
    public TimeSpan? NextChange
    {
        get
        {
            // Accumulated and predicted demands move all the time. Two seconds keeps clear of a meter that is polled every second.
            TimeSpan? next = null;
            foreach (var window in _windows)
            {
                next = TimeSpan.FromTicks(Math.Min(next?.Ticks ?? 2 * TimeSpan.TicksPerSecond, window.Remaining?.Ticks ?? long.MaxValue));
            }

            return next;
        }
    }

    /// <summary>False for a counter whose present count is unknown, which would go on showing counts from before the reset.</summary>
    public bool CanReset(Signal signal) => signal is not Slot slot || Tallies.CanReset(slot);

    public Signal Resolve(Quantity quantity) => Resolve(quantity.Standard ?? new(quantity, QuantityKind.Measurement));

    public Signal Resolve(QuantityInfo info)
    {
        var slot = table.Require(info);
        _ = Tallies.WitnessOf(slot); // The backend learns now that it is wanted.
        if (_locals.Find(local => local.Supplied == slot) is { } known)
        {
            return known;
        }

        if (info.Quantity.Standard is null || CreateLocal(slot) is not { } created)
        {
            return slot;
        }

        _locals.Add(created);
        if (_store is not null)
        {
            created.Load(_store);
        }

        return created;
    }

    /// <summary>Restores the extremes.</summary>
    public void Load(IRegisterStore store)
    {
        _store = store;
        _locals.ForEach(local => local.Load(store));
    }

    /// <summary>Leaves the time for which the outstation was stopped out of its demands.</summary>
    public void Resume() => _windows.ForEach(window => window.Resume());

    /// <summary>Brings demands and extremes up to date with the table.</summary>
    public void Update(Moment now)
    {
        foreach (var local in _locals)
        {
            (local as DemandSignal)?.Window.Advance(now);
            local.Update();
        }
    }

    public Sample Read(Signal signal) => signal is Slot { Info.Kind: QuantityKind.Counter } slot ? Tallies.Read(slot) : signal.Sample;

    /// <summary>Makes a reset that the meter cannot.</summary>
    public void Reset(Signal signal)
    {
        if (signal is LocalSignal local)
        {
            local.Reset();
        }
        else if (signal is Slot { Info.Kind: QuantityKind.Counter } slot)
        {
            Tallies.Reset(slot);
        }
    }

    /// <summary>Follows a reset that the meter made itself.</summary>
    public void FollowReset(Signal signal)
    {
        if (signal is Slot slot)
        {
            Tallies.FollowReset(slot);
        }
        else
        {
            Reset(signal);
        }
    }

    public void ForgetClears() => Tallies.ForgetClears();

    public void EndDemandPeriod() => _windows.ForEach(window => window.Synchronize());

    private LocalSignal? CreateLocal(Slot slot)
    {
        var quantity = slot.Info.Quantity;
        foreach (var kind in Enum.GetValues<DemandKind>())
        {
            if (QuantityCatalog.TryStrip(quantity, QuantityCatalog.PrefixOf(kind), out var averaged))
            {
                return new DemandSignal(slot, WindowOf(Resolve(averaged), isVoltAmpere: averaged.Standard?.Unit is "V" or "A"), kind);
            }
        }

        if (quantity.Name == QuantityCatalog.PowerFactorAtMaximumDemand)
        {
            var apparent = Quantity.ApparentPower(Phase.Total).Demand(DemandKind.Sliding);
            var active = new Quantity("power.active.import").Demand(DemandKind.Sliding);
            return new CoincidentPowerFactor(slot, Resolve(apparent.Maximum()), Resolve(active), Resolve(apparent));
        }

        return QuantityCatalog.TryStrip(quantity, QuantityCatalog.Maximum, out var of) ? new ExtremeSignal(slot, Resolve(of), true)
            : QuantityCatalog.TryStrip(quantity, QuantityCatalog.Minimum, out of) ? new ExtremeSignal(slot, Resolve(of), false)
            : QuantityCatalog.TryStrip(quantity, QuantityCatalog.Absolute, out of) ? new AbsoluteSignal(slot, Resolve(of))
            : null;
    }

    private DemandWindow WindowOf(Signal source, bool isVoltAmpere)
    {
        if (_windows.Find(window => window.Source == source) is not { } window)
        {
            _windows.Add(window = new(source, isVoltAmpere));
            window.Configure(_demand);
        }

        return window;
    }
}
