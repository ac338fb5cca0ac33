using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Counting;

internal static partial class CountLog
{
    [LoggerMessage(LogLevel.Warning, "{Count}: the meter shows {Reading}, which does not follow from its last good count. The point keeps "
        + "that count and is not ONLINE until the meter returns to it or counts on. If this is normal for the register, give its row "
        + "'falls', 'roll over' or 'max rate'.")]
    public static partial void CountHeld(this ILogger logger, string count, double reading);

    [LoggerMessage(LogLevel.Warning, "{Count}: the meter counts on from {Reading}, and was reset, replaced or out of sight for too long. "
        + "The interval is flagged DISCONTINUITY.")]
    public static partial void CountBroken(this ILogger logger, string count, double reading);

    [LoggerMessage(LogLevel.Warning,
        "{Count} fell below where it was cleared. The meter is taken to have been reset, and its own count now shows.")]
    public static partial void ClearsDropped(this ILogger logger, string count);

    [LoggerMessage(LogLevel.Error, "{Count}: the stored count cannot be read. The point starts from the meter's own count.")]
    public static partial void StoredCountUnreadable(this ILogger logger, string count);
}
