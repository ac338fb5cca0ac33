namespace Dnp3Outstation.Meters.Quantities;

/// <summary>Averages a signal over periods. Each value counts for as long as it stood; time without a good value does not count.</summary>
/// <remarks>
/// A window adds the value that it holds to the present period, and keeps the last few periods that have ended.
/// <code>
/// the clock passes a multiple of the period   the period ends
/// the clock is set                            the period ends early
/// a sync pulse, if periods are external       the period ends
/// a reset, or other demand options            all periods are dropped
/// the outstation starts again                 all periods are dropped, and the time that it was stopped does not count
/// </code>
/// A window whose period is zero never ends one, and shows the present value.
/// </remarks>
internal sealed class DemandWindow(Signal source, bool isVoltAmpere)
{
    // The wall clock may drift this far from the monotonic one between two steps before it counts as having been set.
    private const long ClockTolerance = 2 * TimeSpan.TicksPerSecond;

    private readonly List<Block> _ended = [];
    private Block _present;
    private long _period;
    private int _periods;
    private bool _isExternal;
    private long _position;
    private TimeSpan? _advancedAt;
    private double? _held;

    /// <summary>Raised as each period ends.</summary>
    public event Action? PeriodEnded;

    public Signal Source => source;

    /// <summary>Whether the period is zero, so that the demand is the present value.</summary>
    public bool IsInstant => _period == 0 && !_isExternal;

    /// <summary>Whether there has been a good value to average.</summary>
    public bool HasValue { get; private set; }

    /// <summary>How long until the present period ends by the clock.</summary>
    public TimeSpan? Remaining => _period == 0 ? null : new TimeSpan(_period - (_position % _period));

    // With external synchronisation the best guess at a period's length is the last one's.
    private double ExpectedLength => !_isExternal ? Seconds(_period)
        : _ended is [.., { Length: < double.PositiveInfinity and var length }] ? Math.Max(length, _present.Length)
        : _present.Length;

    /// <summary>Starts a new period if the periods that apply to this window differ.</summary>
    public void Configure(DemandOptions options)
    {
        var external = !isVoltAmpere && options.ExternalSynchronization;
        var period = external ? 0 : (isVoltAmpere ? options.VoltAmperePeriod : options.Period).Ticks;
        if (period != _period || options.Periods != _periods || external != _isExternal)
        {
            _period = period;
            _periods = options.Periods;
            _isExternal = external;
            Restart();
        }
    }

    public void Restart()
    {
        _ended.Clear();
        _present = default;
    }

    public void Resume()
    {
        Restart();
        _advancedAt = null;
    }

    /// <summary>Counts the value that stood until now, then takes the source's present one.</summary>
    public void Advance(Moment now)
    {
        var elapsed = (now.Elapsed - (_advancedAt ?? now.Elapsed)).Ticks;
        var start = now.Utc.UtcTicks - elapsed;
        var clockWasSet = _advancedAt is not null && Math.Abs(start - _position) > ClockTolerance;
        if (clockWasSet && _period > 0)
        {
            EndPeriod(); // The part so far stands as a short period.
        }

        if (clockWasSet || _advancedAt is null)
        {
            _position = start;
        }

        var end = now.Utc.UtcTicks;
        while (_position < end)
        {
            var step = Math.Min(end - _position, Remaining?.Ticks ?? long.MaxValue);
            var seen = _held is null ? 0 : Seconds(step);
            _present = new(_present.Area + (seen * (_held ?? 0)), _present.Seen + seen, _present.Length + Seconds(step));
            _position += step;
            if (_period > 0 && _position % _period == 0)
            {
                EndPeriod();
            }
        }

        _advancedAt = now.Elapsed;
        _held = source.Sample.IsOnline ? source.Sample.Value : null;
        HasValue |= _held is not null;
    }

    /// <summary>Ends the present period, if this window waits for a signal.</summary>
    public void Synchronize()
    {
        if (_isExternal && _present.Length > 0)
        {
            EndPeriod();
        }
    }

    /// <summary>The demand. Until a period with a good value has ended, block and sliding demands are the mean so far.</summary>
    public double Value(DemandKind kind)
    {
        var now = source.Sample.Value;
        var soFar = _present.Seen > 0 ? _present.Area / _present.Seen : now;
        if (IsInstant)
        {
            return now;
        }

        switch (kind)
        {
            case DemandKind.Accumulated:
                return ExpectedLength > 0 ? _present.Area / ExpectedLength : 0;
            case DemandKind.Predicted:
                var rest = Remaining?.TotalSeconds ?? (ExpectedLength - _present.Length);
                var kept = Last(_periods - 1);
                var span = kept.Seen + _present.Seen + rest;
                return span > 0 ? (kept.Area + _present.Area + (now * rest)) / span : now;
            default:
                var past = Last(kind == DemandKind.Block ? 1 : _periods);
                return past.Seen > 0 ? past.Area / past.Seen : soFar;
        }
    }

    /// <summary>
    /// The demand as a meter registers it: over the whole window, with time unseen counting as zero. A few seconds of high load
    /// before the first period ends therefore cannot set a maximum that the true demand never reached.
    /// </summary>
    public double Registered(DemandKind kind)
    {
        var periods = kind == DemandKind.Block ? 1 : _periods;
        var past = Last(periods);
        return past.Area / (past.Length * periods / Math.Min(periods, _ended.Count));
    }

    private static double Seconds(long ticks) => ticks / (double)TimeSpan.TicksPerSecond;

    private Block Last(int periods)
    {
        Block sum = default;
        for (var i = Math.Max(0, _ended.Count - periods); i < _ended.Count; i++)
        {
            sum = new(sum.Area + _ended[i].Area, sum.Seen + _ended[i].Seen, sum.Length + _ended[i].Length);
        }

        return sum;
    }

    private void EndPeriod()
    {
        // Nobody knows when the period before the first signal began.
        var length = !_isExternal ? Seconds(_period) : _ended.Count == 0 ? double.PositiveInfinity : _present.Length;
        if (_ended.Count == _periods)
        {
            _ended.RemoveAt(0);
        }

        _ended.Add(_present with { Length = length });
        _present = default;
        PeriodEnded?.Invoke();
    }

    /// <summary>A period: the integral of the signal, the seconds for which it was good, and all its seconds.</summary>
    private readonly record struct Block(double Area, double Seen, double Length);
}
