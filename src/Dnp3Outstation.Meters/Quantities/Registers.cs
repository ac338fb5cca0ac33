namespace Dnp3Outstation.Meters.Quantities;

/// <summary>
/// One outstation's view of a meter: the shared table, plus its own demands, extremes and cleared counts. Not thread-safe.
/// </summary>
internal sealed class Registers(QuantityTable table)
{
    private const string OffsetPrefix = "cleared.";

    // Sources come before what is computed from them.
    private readonly List<LocalSignal> _locals = [];
    private readonly List<DemandWindow> _windows = [];
    private Dictionary<Slot, Offset>? _offsets;
    private IRegisterStore? _store;
    private DemandOptions _demand = DemandOptions.Default;

    /// <summary>
    /// Raised when a counter falls below where it was cleared, so that the meter itself must have been reset or replaced.
    /// </summary>
    public event Action<Quantity>? OffsetDropped;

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
    public bool CanReset(Signal signal) => signal is not Slot slot || slot.Sample.Quality switch
    {
        ReadingQuality.NotSupplied => true,

        // Unless the backend has promised it or an earlier run has cleared it, there is no sign that it exists.
        ReadingQuality.Pending => !slot.Sample.HasValue && !table.HasExpectations && _offsets?.ContainsKey(slot) != true,
        _ => slot.Sample.IsOnline,
    };

    public Signal Resolve(Quantity quantity) => Resolve(quantity.Standard ?? new(quantity, QuantityKind.Measurement));

    public Signal Resolve(QuantityInfo info)
    {
        var slot = table.Require(info);
        _ = WitnessOf(slot); // The backend learns now that it is wanted.
        if (_locals.Find(local => local.Supplied == slot) is { } known)
        {
            return known;
        }

        LoadOffset(slot);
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

    /// <summary>Restores the extremes, and the offsets of these counters.</summary>
    public void Load(IRegisterStore store, IEnumerable<Slot> counters)
    {
        _store = store;
        _locals.ForEach(local => local.Load(store));
        foreach (var slot in counters)
        {
            LoadOffset(slot);
        }
    }

    /// <summary>Leaves the time for which the outstation was stopped out of its demands.</summary>
    public void Resume() => _windows.ForEach(window => window.Resume());

    /// <summary>Brings everything up to date with the table.</summary>
    /// <returns>Whether an offset was dropped, which changes a value whose slot may not have changed.</returns>
    public bool Update(Moment now)
    {
        foreach (var local in _locals)
        {
            (local as DemandSignal)?.Window.Advance(now);
            local.Update();
        }

        return _offsets is not null && DropStaleOffsets(_offsets);
    }

    public Sample Read(Signal signal) => _offsets is not null && signal is Slot slot && _offsets.TryGetValue(slot, out var offset)
        && slot.Sample.HasValue
        ? slot.Sample with { Value = Difference(slot.Sample.Value, offset.Amount) }
        : signal.Sample;

    /// <summary>Takes an amount off a counter, so that whatever has been counted beyond it stays.</summary>
    public void Subtract(Slot slot, double amount)
    {
        if (slot.Sample.HasValue)
        {
            SetOffset(slot, amount + (_offsets?.GetValueOrDefault(slot).Amount ?? 0));
        }
    }

    /// <summary>Makes a reset that the meter cannot. A counter that has never been read has nothing to clear.</summary>
    public void Reset(Signal signal)
    {
        if (signal is LocalSignal local)
        {
            local.Reset();
        }
        else if (signal is Slot { Sample.HasValue: true, Info.Kind: QuantityKind.Counter } slot)
        {
            SetOffset(slot, slot.Sample.Value);
        }
    }

    /// <summary>Follows a reset that the meter made itself.</summary>
    public void FollowReset(Signal signal)
    {
        if (signal is Slot slot)
        {
            RemoveOffset(slot);
        }
        else
        {
            Reset(signal);
        }
    }

    public void ForgetClears() => _offsets?.Keys.ToList().ForEach(RemoveOffset);

    public void EndDemandPeriod() => _windows.ForEach(window => window.Synchronize());

    // 1234.6 - 1234.5 is 0.0999999999999 in binary, which a counter in tenths would truncate to nothing.
    private static double Difference(double value, double offset) => Math.Max(Math.Abs(value), Math.Abs(offset)) is > 1e-9 and < 1e15
        ? (double)((decimal)value - (decimal)offset)
        : value - offset;

    // A net energy may fall in the ordinary way, so the matching total tells whether the meter has started again.
    private Slot WitnessOf(Slot slot) => QuantityCatalog.IsNetEnergy(slot.Info.Quantity)
        ? table.Require(slot.Info.Quantity.Name.Replace(".net", ".total", StringComparison.Ordinal))
        : slot;

    private void LoadOffset(Slot slot)
    {
        if (slot.Info.Kind == QuantityKind.Counter && _store?.Load(OffsetPrefix + slot.Info.Quantity.Name) is [var amount, var witnessed])
        {
            (_offsets ??= []).TryAdd(slot, new(amount, WitnessOf(slot), witnessed));
        }
    }

    private void SetOffset(Slot slot, double amount)
    {
        var witness = WitnessOf(slot);
        var offset = new Offset(amount, witness, witness == slot ? Math.Min(amount, slot.Sample.Value) : witness.Sample.Value);
        (_offsets ??= [])[slot] = offset;
        _store?.Save(OffsetPrefix + slot.Info.Quantity.Name, offset.Amount, offset.Witnessed);
    }

    private void RemoveOffset(Slot slot)
    {
        if (_offsets?.Remove(slot) == true)
        {
            _store?.Save(OffsetPrefix + slot.Info.Quantity.Name);
        }
    }

    private bool DropStaleOffsets(Dictionary<Slot, Offset> offsets)
    {
        var dropped = false;
        foreach (var (slot, offset) in offsets)
        {
            if (offset.Witness.Sample.IsOnline && offset.Witness.Sample.Value < offset.Witnessed)
            {
                RemoveOffset(slot);
                OffsetDropped?.Invoke(slot.Info.Quantity);
                dropped = true;
            }
        }

        return dropped;
    }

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

    private readonly record struct Offset(double Amount, Slot Witness, double Witnessed);
}
