using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends;

internal static partial class BackendLog
{
    [LoggerMessage(Level = LogLevel.Warning, Message = "The meter is lost: {Reason} Its points are COMM_LOST, and it will be retried.")]
    public static partial void MeterLost(this ILogger logger, string reason);

    [LoggerMessage(Level = LogLevel.Debug, Message = "The meter's backend failed; the next attempt is in {Delay}.")]
    public static partial void MeterFailed(this ILogger logger, Exception? exception, TimeSpan delay);

    [LoggerMessage(Level = LogLevel.Information, Message = "The meter answers again.")]
    public static partial void MeterRestored(this ILogger logger);

    [LoggerMessage(Level = LogLevel.Warning, Message = "The meter's backend failed on a {Command}.")]
    public static partial void CommandFailed(this ILogger logger, Exception exception, string command);

    [LoggerMessage(Level = LogLevel.Error, Message = "An outstation could not take the meter's values.")]
    public static partial void RefreshFailed(this ILogger logger, Exception exception);

    [LoggerMessage(Level = LogLevel.Warning,
        Message = "{Quantity} fell below where it was cleared. The meter is taken to have been reset, and its own count now shows.")]
    public static partial void OffsetDropped(this ILogger logger, string quantity);

    [LoggerMessage(Level = LogLevel.Warning, Message = "The text meter cannot use its input or output any more: {Reason}")]
    public static partial void TextFailed(this ILogger logger, string reason);
}
