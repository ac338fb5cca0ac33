namespace Dnp3Outstation.Channels;

/// <summary>The connection of a <see cref="LineChannel"/>. All its masters share it, and silence on it ends a partial frame.</summary>
internal sealed class LineConnection(ChannelRun run, LineChannel channel, Stream stream)
    : StreamConnection(run, stream, peer: null, channel.Options.MaxQueuedOctets)
{
    private ITimer? _silenceTimer;
    private long _lastReceived;

    internal override bool IsPermanent => true;

    internal override TimeSpan TimeToSend(int octets) => channel.TimeOnLine(octets);

    // Closing would punish every master on the line, and a plain stream could never be opened again.
    protected override void OnOverflow(int octets, string reason) => ChannelLog.NotSent(Run.Logger, this, octets, reason);

    protected override void OnBroken(string reason) => Fail(reason);

    protected override void OnReceived()
    {
        if (channel.CurrentFrameSilence is { } silence)
        {
            _lastReceived = Run.Time.GetTimestamp();
            _silenceTimer ??= Run.Time.CreateTimer(_ => CheckSilence(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            _silenceTimer.Change(silence, Timeout.InfiniteTimeSpan);
        }
    }

    protected override void StopReceiving() => _silenceTimer?.Dispose();

    protected override void DisposeStream()
    {
        if (channel.OwnsStream)
        {
            Stream.Dispose();
        }
    }

    private void CheckSilence()
    {
        lock (ReceiveLock)
        {
            if (HasEnded)
            {
                return;
            }

            // Octets may have come between the timer's firing and this lock.
            if (channel.CurrentFrameSilence - Run.Time.GetElapsedTime(_lastReceived) is { Ticks: > 0 } left)
            {
                _silenceTimer!.Change(left + TimeSpan.FromMilliseconds(1), Timeout.InfiniteTimeSpan);
            }
            else
            {
                Receiver.EndOfBurst();
            }
        }
    }
}
