using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>How long a unit took to answer a write, and the deadline of the request that the write served.</summary>
internal sealed record TimedWrite(ControlDeadline Request, TimeSpan Took);

/// <summary>
/// The time within which a control's write must be sent, if its reply is to be awaited in full before the control's deadline. For a
/// token that is not a control's, the window never closes.
/// </summary>
internal sealed class SendWindow : IDisposable
{
    /// <summary>Left over for the result to reach the master's answer.</summary>
    public static readonly TimeSpan Margin = TimeSpan.FromMilliseconds(50);

    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(30);

    private readonly ControlDeadline? _deadline;
    private readonly TimeSpan _needed;
    private readonly CancellationTokenSource? _closed;
    private readonly CancellationTokenSource? _either;

    /// <param name="replyTime">The longest that the write can take once it is sent.</param>
    /// <param name="lastWrite">The unit's last write for a control, if any.</param>
    /// <param name="time">The source of the timer.</param>
    /// <param name="cancellationToken">The control's token, or any other.</param>
    public SendWindow(TimeSpan replyTime, TimedWrite? lastWrite, TimeProvider time, CancellationToken cancellationToken)
    {
        Token = cancellationToken;
        _deadline = ControlDeadline.Of(cancellationToken);
        if (_deadline is null)
        {
            return;
        }

        _needed = TimeNeeded(replyTime + Margin, lastWrite, _deadline);
        _closed = new(TimeSpan.FromTicks(Math.Clamp((_deadline.TimeLeft - _needed).Ticks, 0, LongestTimer.Ticks)), time);
        _either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _closed.Token);
        Token = _either.Token;
    }

    /// <summary>For every wait that comes before the write: cancelled with the caller's token, and when the window closes.</summary>
    public CancellationToken Token { get; }

    public bool HasClosed => _closed?.IsCancellationRequested == true || _deadline?.TimeLeft < _needed;

    /// <summary>How long the window stays open; null if it never closes.</summary>
    public TimeSpan? TimeLeft => _deadline?.TimeLeft - _needed;

    /// <summary>The record of this window's write, or null if it was not a control's.</summary>
    public TimedWrite? Record(TimeSpan took) => _deadline is null ? null : new(_deadline, took);

    public void Dispose()
    {
        _either?.Dispose();
        _closed?.Dispose();
    }

    // The whole timeout must fit. Where that would refuse every control, or the rest of a request that the unit is answering, the
    // unit's own pace counts instead, but never less than half of the control's time.
    private static TimeSpan TimeNeeded(TimeSpan timeout, TimedWrite? lastWrite, ControlDeadline deadline)
    {
        var most = deadline.Allowed * 0.9;
        if (timeout <= most && lastWrite?.Request != deadline)
        {
            return timeout;
        }

        var expected = ((lastWrite?.Took ?? TimeSpan.Zero) * 1.25) + Margin;
        return TimeSpan.FromTicks(Math.Min(timeout.Ticks, Math.Clamp(expected.Ticks, deadline.Allowed.Ticks / 2, most.Ticks)));
    }
}
