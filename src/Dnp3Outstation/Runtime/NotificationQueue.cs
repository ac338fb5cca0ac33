using Dnp3Outstation.Application;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Delivers notices to the application in order, one at a time, outside the outstation's lock.
/// <para>It is idle until <see cref="Kick"/> finds something queued. It is then delivering, on one thread, until the queue is empty.</para>
/// </summary>
internal sealed class NotificationQueue(Action<Action> dispatch, ILogger logger)
{
    private const int MostWaiting = 10_000;

    private readonly Queue<Action> _notifications = new();
    private bool _isDelivering;

    public void Add(Action notice)
    {
        lock (_notifications)
        {
            if (_notifications.Count < MostWaiting)
            {
                _notifications.Enqueue(notice);
                return;
            }
        }

        logger.NoticeDropped();
    }

    /// <summary>Starts delivery if there is anything to deliver. Whoever adds a notice calls this afterwards.</summary>
    public void Kick()
    {
        if (_notifications.Count == 0)
        {
            return;
        }

        lock (_notifications)
        {
            if (_isDelivering)
            {
                return;
            }

            _isDelivering = true;
        }

        dispatch(Deliver);
    }

    private void Deliver()
    {
        while (Next() is { } notice)
        {
            try
            {
                notice();
            }
            catch (Exception error)
            {
                logger.HandlerThrew("a notice", error);
            }
        }
    }

    private Action? Next()
    {
        lock (_notifications)
        {
            _isDelivering = _notifications.TryDequeue(out var notice);
            return notice;
        }
    }
}
