namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>Resets the card when masters that have spoken since its last start fall silent for the transmit timeout.</summary>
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
        // If nobody has spoken, the earliest that a timeout could fall is a whole period from now.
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
