using Dnp3Outstation.Handlers;
using Dnp3Outstation.Runtime;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// Shows an observer every frame that the outstation receives or sends, and the noise between them, until the result is disposed of. It
    /// is called in order, one call at a time and outside the outstation's lock. If it falls 10,000 records behind, newer ones are dropped
    /// with a warning. On a shared channel, frames for the channel's other outstations are left out.
    /// </summary>
    public IDisposable ObserveTraffic(Action<TrafficRecord> observer)
    {
        ArgumentNullException.ThrowIfNull(observer);
        var added = new TrafficObserver(_endpoint, observer, Station.Loggers.General);
        _endpoint.ChangeObservers(observers => [.. observers, added]);
        return added;
    }
}
