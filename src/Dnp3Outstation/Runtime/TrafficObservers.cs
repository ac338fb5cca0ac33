using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>An outstation's traffic observers at one moment. Attaching or detaching one makes a new set.</summary>
internal sealed class TrafficObservers(TrafficObserver[] observers, TimeProvider time) : ITrafficSink
{
    public TrafficObserver[] All => observers;

    public void Add(TrafficDirection direction, TrafficKind kind, byte[] octets, Connection connection)
    {
        var traffic = new TrafficRecord(direction, kind, octets, connection, time.GetUtcNow());
        Array.ForEach(observers, observer => observer.Add(traffic));
    }

    public void Deliver() => Array.ForEach(observers, static observer => observer.Deliver());
}

/// <summary>
/// One observer. It has a queue of its own, so that a slow one delays no other, and displaces no other kind of notification.
/// </summary>
internal sealed class TrafficObserver(StationEndpoint endpoint, Action<TrafficRecord> observe, ILogger logger) : IDisposable
{
    private readonly NotificationQueue _queue = new(endpoint.Runner.Services.Dispatch, logger);
    private volatile bool _isDetached;

    public void Add(TrafficRecord traffic) => _queue.Add(() =>
    {
        if (!_isDetached)
        {
            observe(traffic);
        }
    });

    public void Deliver() => _queue.Kick();

    public void Dispose()
    {
        _isDetached = true;
        endpoint.ChangeObservers(observers => Array.FindAll(observers, other => other != this));
    }
}
