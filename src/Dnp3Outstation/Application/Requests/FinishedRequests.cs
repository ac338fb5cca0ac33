using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Application;

/// <summary>The requests that ended while the lock was held, for the inline listeners. Each thread reuses one list.</summary>
internal sealed class FinishedRequests
{
    [ThreadStatic]
    private static FinishedRequests? _spare;

    private readonly List<(Action<RequestNotice> Listener, RequestNotice Notice)> _calls = [];

    public static FinishedRequests Rent()
    {
        var rented = _spare ?? new();
        _spare = null;
        return rented;
    }

    public void Add(Action<RequestNotice> listener, in RequestNotice notice) => _calls.Add((listener, notice));

    /// <summary>Calls the listeners, outside the lock, and gives the list back.</summary>
    public void Deliver(Loggers loggers)
    {
        foreach (var (listener, notice) in _calls)
        {
            try
            {
                listener(notice);
            }
            catch (Exception error)
            {
                loggers.General.HandlerThrew("an inline request listener", error);
            }
        }

        _calls.Clear();
        _spare = this;
    }
}
