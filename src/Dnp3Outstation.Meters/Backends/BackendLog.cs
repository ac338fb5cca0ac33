using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends;

internal static partial class BackendLog
{
    [LoggerMessage(Level = LogLevel.Warning, Message =
        "Communication with the meter is lost: {Reason} Its points are COMM_LOST, and it will be retried.")]
    public static partial void MeterLost(this ILogger logger, string reason);

    [LoggerMessage(Level = LogLevel.Debug, Message = "The meter's backend failed; the next attempt is in {Delay}.")]
    public static partial void MeterFailed(this ILogger logger, Exception? exception, TimeSpan delay);

    [LoggerMessage(Level = LogLevel.Information, Message = "The meter answers again.")]
    public static partial void MeterRestored(this ILogger logger);

    [LoggerMessage(Level = LogLevel.Warning, Message = "The meter's backend failed on a {Command}.")]
    public static partial void CommandFailed(this ILogger logger, Exception exception, string command);

    [LoggerMessage(Level = LogLevel.Error, Message = "An outstation could not take the meter's values.")]
    public static partial void RefreshFailed(this ILogger logger, Exception exception);

    [LoggerMessage(Level = LogLevel.Error, Message = "{Point} could not be calculated. It is not ONLINE until it can be.")]
    public static partial void PointFailed(this ILogger logger, Exception exception, Point point);

    [LoggerMessage(Level = LogLevel.Error, Message = "The profile failed in OnRefresh. Its bound points continue to follow the meter.")]
    public static partial void ObserverFailed(this ILogger logger, Exception exception);

    [LoggerMessage(Level = LogLevel.Warning, Message = "The text meter cannot use its input or output any more: {Reason}")]
    public static partial void TextFailed(this ILogger logger, string reason);
}
