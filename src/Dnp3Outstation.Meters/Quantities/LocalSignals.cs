namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Keeps a few numbers across restarts.</summary>
internal interface IRegisterStore
{
    /// <summary>The numbers stored under the key; none if there is no such key.</summary>
    double[] Load(string key);

    /// <summary>Stores numbers. Those that can wait start no commit of their own.</summary>
    void Save(string key, bool canWait, params ReadOnlySpan<double> values);
}

/// <summary>A quantity with a history, which each outstation keeps for itself unless the meter supplies it.</summary>
internal abstract class LocalSignal(Slot supplied) : Signal
{
    public Slot Supplied => supplied;

    public virtual void Load(IRegisterStore store)
    {
    }

    public virtual void Update() => Sample = supplied.IsSupplied ? supplied.Sample : Compute();

    public virtual void Reset()
    {
    }

    protected abstract Sample Compute();
}

internal sealed class AbsoluteSignal(Slot supplied, Signal source) : LocalSignal(supplied)
{
    protected override Sample Compute() => source.Sample with { Value = Math.Abs(source.Sample.Value) };
}

internal sealed class DemandSignal(Slot supplied, DemandWindow window, DemandKind kind) : LocalSignal(supplied)
{
    public DemandWindow Window => window;

    public DemandKind Kind => kind;

    /// <summary>Whether it is computed here and is settled only when a period ends.</summary>
    public bool IsPeriodic => !Supplied.IsSupplied && !window.IsInstant && kind is DemandKind.Block or DemandKind.Sliding;

    public override void Reset() => window.Restart();

    protected override Sample Compute() => Sample.Then(window.Value(kind), window.Source.Sample.Quality, null);
}

/// <summary>A minimum or a maximum.</summary>
/// <remarks>
/// It shows the meter's own extreme if the meter has one, and otherwise the one that it keeps itself. After a reset that the meter
/// cannot make, it shows its own until the meter's extreme changes.
/// </remarks>
internal sealed class ExtremeSignal : LocalSignal
{
    private readonly Signal _source;
    private readonly bool _isMaximum;
    private IRegisterStore? _store;
    private double _extreme = double.NaN;

    // What a meter that cannot reset was showing at the last reset. Until it shows something else, our own extreme is the true one.
    private double _dismissed = double.NaN;

    public ExtremeSignal(Slot supplied, Signal source, bool isMaximum)
        : base(supplied)
    {
        _source = source;
        _isMaximum = isMaximum;
        if (source is DemandSignal demand)
        {
            demand.Window.PeriodEnded += () => Consider(demand.IsPeriodic ? Registered(demand) : double.NaN);
        }
    }

    /// <summary>Whether it shows the extreme that the meter gives.</summary>
    public bool IsMetersOwn { get; private set; }

    public override void Load(IRegisterStore store)
    {
        _store = store;
        if (store.Load(Supplied.Info.Quantity.Name) is [var extreme, var dismissed])
        {
            _extreme = extreme;
            _dismissed = dismissed;
        }
    }

    public override void Update()
    {
        if (_source.Sample.IsOnline && _source is not DemandSignal { IsPeriodic: true })
        {
            Consider(_source.Sample.Value);
        }

        var isDismissed = !double.IsNaN(_dismissed) && (!Supplied.Sample.HasValue || Supplied.Sample.Value == _dismissed);
        IsMetersOwn = Supplied.IsSupplied && !isDismissed;
        Sample = IsMetersOwn ? Supplied.Sample : Compute();
    }

    public override void Reset()
    {
        _extreme = double.NaN;
        _dismissed = Supplied.Sample.HasValue ? Supplied.Sample.Value : double.NaN;
        Save(canWait: false);
    }

    protected override Sample Compute()
    {
        var quality = _source.Sample.IsOnline ? ReadingQuality.Good : _source.Sample.Quality;

        // A maximum demand is zero until a period has ended, as on a meter. There is no such starting value for a minimum.
        return !double.IsNaN(_extreme) ? new(_extreme, quality, HasValue: true)
            : _isMaximum ? new(0, quality, _source.Sample.HasValue)
            : new(0, Sample.Worse(quality, ReadingQuality.Pending), HasValue: false);
    }

    private double Registered(DemandSignal demand) => !demand.Window.HasValue ? double.NaN
        : _isMaximum ? demand.Window.Registered(demand.Kind)
        : demand.Window.Value(demand.Kind);

    private void Consider(double value)
    {
        if (!double.IsNaN(value) && (double.IsNaN(_extreme) || (_isMaximum ? value > _extreme : value < _extreme)))
        {
            _extreme = value;
            Save(canWait: true);
        }
    }

    private void Save(bool canWait) => _store?.Save(Supplied.Info.Quantity.Name, canWait, _extreme, _dismissed);
}

/// <summary>The power factor of the window that set the maximum apparent demand.</summary>
internal sealed class CoincidentPowerFactor(Slot supplied, Signal maximum, Signal active, Signal apparent) : LocalSignal(supplied)
{
    private const double SameWindow = 0.01;

    private IRegisterStore? _store;
    private double _factor;
    private double _maximum;

    public override void Load(IRegisterStore store)
    {
        _store = store;
        if (store.Load(QuantityCatalog.PowerFactorAtMaximumDemand) is [var factor, var at])
        {
            _factor = factor;
            _maximum = at;
        }
    }

    protected override Sample Compute()
    {
        var quality = Sample.Worse(maximum.Sample.Quality, Sample.Worse(active.Sample.Quality, apparent.Sample.Quality));
        if (maximum.Sample.IsOnline && active.Sample.IsOnline && apparent.Sample.IsOnline && maximum.Sample.Value != _maximum)
        {
            _maximum = maximum.Sample.Value;

            // A maximum that the meter keeps itself may be from a window that was never seen here.
            var isUnseen = maximum is ExtremeSignal { IsMetersOwn: true }
                && Math.Abs(apparent.Sample.Value - _maximum) > SameWindow * _maximum;
            _factor = _maximum <= 0 ? 0 : isUnseen ? double.NaN : Math.Min(1, active.Sample.Value / apparent.Sample.Value);
            _store?.Save(QuantityCatalog.PowerFactorAtMaximumDemand, canWait: true, _factor, _maximum);
        }

        return Sample.Then(_factor, quality, null);
    }
}
