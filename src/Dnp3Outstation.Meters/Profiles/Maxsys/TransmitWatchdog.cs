namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>
/// Resets the card when no master has sent anything for the transmit timeout, provided that one has since its last start.
/// </summary>
internal sealed class TransmitWatchdog : IDisposable
{
    private readonly Outstation _outstation;
    private readonly TimeSpan _timeout;
    private readonly Action _reset;
    private readonly ITimer _timer;

    public TransmitWatchdog(Outstation outstation, TimeProvider time, TimeSpan timeout, Action reset)
    {
        _outstation = outstation;
        _timeout = timeout;
        _reset = reset;
        _timer = time.CreateTimer(_ => Look(), null, timeout, Timeout.InfiniteTimeSpan);
    }

    public void Dispose() => _timer.Dispose();

    private void Look()
    {
        // If no master has sent anything, the earliest that a timeout could fall is a whole period from now.
        var silence = _outstation.IsSuspended ? null : _outstation.GetStatus().Masters.Min(master => master.Silence);
        var left = _timeout - silence.GetValueOrDefault();
        if (left > TimeSpan.Zero)
        {
            _timer.Change(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), Timeout.InfiniteTimeSpan);
        }
        else
        {
            _reset();
        }
    }
}
