using Dnp3Outstation.Files;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

/// <summary>What lives as long as the outstation, even when its points and masters are rebuilt.</summary>
internal sealed class StationContext(OutstationClock clock, Loggers loggers, Action<Action> notify)
{
    public OutstationClock Clock => clock;

    public Loggers Loggers => loggers;

    public Journal Journal { get; } = new();

    public IndicationOwners Indications { get; } = new();

    /// <summary>Null while nobody observes the traffic.</summary>
    public ITrafficSink? Traffic { get; set; }

    /// <summary>Null until the application asks for one.</summary>
    public History? History { get; set; }

    /// <summary>Null until a request first changes what is stored.</summary>
    public StoredReplies? StoredReplies { get; set; }

    /// <summary>What the inline listeners are told when the lock is released. Null if there is nothing.</summary>
    public FinishedRequests? Finished { get; set; }

    /// <summary>Writes the Device Profile document as the named master sees it.</summary>
    public Func<FileTransferOptions, string, byte[]>? DescribeDevice { get; set; }

    public long LastEventId => Journal.LastEventId;

    /// <summary>Whether the application has put the outstation in local mode.</summary>
    public bool IsLocal { get; set; }

    /// <summary>Whether it has yet to start or has been stopped, so that its values are not being kept up.</summary>
    public bool IsStopped { get; set; } = true;

    /// <summary>Has the runtime call the application later, in order, outside the lock.</summary>
    public void Notify<T>(Action<T>? handler, in T notification)
    {
        if (handler is not null)
        {
            Post(handler, notification);
        }
    }

    // Apart, so that the closure is made only when there is a handler.
    private void Post<T>(Action<T> handler, T notification) => notify(() => handler(notification));
}
