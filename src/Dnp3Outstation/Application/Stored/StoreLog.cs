using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

internal static partial class StoreLog
{
    [LoggerMessage(LogLevel.Information, "The store works again, and holds every change that was waiting")]
    public static partial void StoreRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Error,
        "Master {Master}: the store is too slow, so {Function} is answered before it is on disk, with IIN1.6 (DEVICE_TROUBLE) set")]
    public static partial void AnsweredBeforeStored(this ILogger logger, string master, FunctionCode function);

    [LoggerMessage(
        LogLevel.Warning,
        "The store holds data of {Type} {Name}, which is not among the points (events: {Events}, other values: {Values}). It is kept, "
        + "and not sent. Give it to a renamed point with the setting state.renamed (RenameStoredPoint in a program), or delete it with "
        + "state.discarded (DiscardStoredPoint)")]
    public static partial void PointIsOrphaned(this ILogger logger, PointType type, string name, int events, int values);

    [LoggerMessage(
        LogLevel.Warning,
        "Outstation {Address}, master {Master}: {Count} queued events are dropped, because their point or master was removed. "
        + "A store would have kept them")]
    public static partial void EventsDropped(this ILogger logger, ushort address, string master, int count);

    [LoggerMessage(LogLevel.Warning, "The store also holds data of {Count} more points that are not in the point map: {Names}")]
    public static partial void MorePointsAreOrphaned(this ILogger logger, int count, string names);
}
