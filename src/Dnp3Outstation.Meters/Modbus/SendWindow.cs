using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Meters.Modbus;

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
    /// <param name="time">The source of the timer.</param>
    /// <param name="cancellationToken">The control's token, or any other.</param>
    public SendWindow(TimeSpan replyTime, TimeProvider time, CancellationToken cancellationToken)
    {
        Token = cancellationToken;
        _deadline = ControlDeadline.Of(cancellationToken);
        if (_deadline is null)
        {
            return;
        }

        // A timeout that takes up all of a control's time would refuse every control. Such a unit gets half of that time.
        _needed = replyTime + Margin <= _deadline.Allowed * 0.9 ? replyTime + Margin : _deadline.Allowed / 2;
        _closed = new(TimeSpan.FromTicks(Math.Clamp((_deadline.TimeLeft - _needed).Ticks, 0, LongestTimer.Ticks)), time);
        _either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, _closed.Token);
        Token = _either.Token;
    }

    /// <summary>For every wait that comes before the write: cancelled with the caller's token, and when the window closes.</summary>
    public CancellationToken Token { get; }

    public bool HasClosed => _closed?.IsCancellationRequested == true || _deadline?.TimeLeft < _needed;

    /// <summary>How long the window stays open; null if it never closes.</summary>
    public TimeSpan? TimeLeft => _deadline?.TimeLeft - _needed;

    public void Dispose()
    {
        _either?.Dispose();
        _closed?.Dispose();
    }
}
