namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// When a unit may next be asked. It is draining for a timeout after an RTU request was given up, and once more after its next answer,
/// as a late reply could still come. It is backing off once its failures exceed its retries, for twice as long each time, until it
/// answers. Otherwise it is ready.
/// </summary>
internal sealed class UnitHealth(byte unit, TimeProvider time)
{
    private readonly Lock _gate = new();
    private long _since;
    private TimeSpan _drain;
    private TimeSpan _backOff;
    private int _failures;
    private bool _replyOwed;

    public UnitTally Tally { get; } = new(unit, time);

    /// <summary>How much longer whatever the unit sends must be thrown away.</summary>
    public TimeSpan DrainLeft
    {
        get
        {
            lock (_gate)
            {
                return Left(_drain);
            }
        }
    }

    /// <summary>The last write that the unit answered for a control.</summary>
    public TimedWrite? LastWrite { get; set; }

    public bool IsBackingOff
    {
        get
        {
            lock (_gate)
            {
                return Left(_backOff) > TimeSpan.Zero;
            }
        }
    }

    /// <summary>An RTU request went out and was given up. RTU replies do not say which request they answer.</summary>
    public void Abandoned(TimeSpan drain)
    {
        lock (_gate)
        {
            _since = time.GetTimestamp();
            _drain = drain;
            _replyOwed = true;
        }
    }

    public void Failed(ModbusUnitOptions options)
    {
        lock (_gate)
        {
            _since = time.GetTimestamp();
            _failures = Math.Min(_failures + 1, 32);
            var beyondRetries = _failures - options.Retries;
            var ticks = beyondRetries > 0 ? options.Timeout.Ticks * Math.Pow(2, beyondRetries - 1) : 0;
            _backOff = TimeSpan.FromTicks((long)Math.Min(ticks, options.MaxBackOff.Ticks));
        }
    }

    public void Answered()
    {
        lock (_gate)
        {
            // What came may have been a very late reply to the request that was given up, with this one's still to come: drain once more.
            _drain = _replyOwed ? _drain : TimeSpan.Zero;
            _since = time.GetTimestamp();
            _backOff = TimeSpan.Zero;
            _failures = 0;
            _replyOwed = false;
        }
    }

    private TimeSpan Left(TimeSpan period) => period == TimeSpan.Zero ? period : period - time.GetElapsedTime(_since);
}
