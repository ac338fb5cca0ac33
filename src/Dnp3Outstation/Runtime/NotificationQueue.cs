using Dnp3Outstation.Application;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Delivers notifications to the application in order, one at a time, outside the outstation's lock.
/// <para>It is idle until <see cref="Kick"/> finds something queued. It is then delivering, on one thread, until the queue is empty.</para>
/// </summary>
internal sealed class NotificationQueue(Action<Action> dispatch, ILogger logger)
{
    private const int MostWaiting = 10_000;

    private readonly Queue<Action> _notifications = new();
    private bool _isDelivering;

    public void Add(Action notification)
    {
        lock (_notifications)
        {
            if (_notifications.Count < MostWaiting)
            {
                _notifications.Enqueue(notification);
                return;
            }
        }

        logger.NoticeDropped();
    }

    /// <summary>Starts delivery if there is anything to deliver. Whoever adds a notification calls this afterwards.</summary>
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
        while (Next() is { } notification)
        {
            try
            {
                notification();
            }
            catch (Exception error)
            {
                logger.HandlerThrew("a notification", error);
            }
        }
    }

    private Action? Next()
    {
        lock (_notifications)
        {
            _isDelivering = _notifications.TryDequeue(out var notification);
            return notification;
        }
    }
}
