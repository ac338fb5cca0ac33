using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Counting;

internal static partial class CountLog
{
    [LoggerMessage(LogLevel.Warning, "{Count}: the meter shows {Reading}, which is implausible after its last good count. The point keeps "
        + "that count and is not ONLINE until the meter returns to it or keeps counting from the new value. If this is normal for the "
        + "register, give its row 'falls', 'roll over' or 'max rate'.")]
    public static partial void CountHeld(this ILogger logger, string count, double reading);

    [LoggerMessage(LogLevel.Warning, "{Count}: the meter now counts from {Reading}. It was reset, replaced or unreachable for too long. "
        + "The interval is flagged DISCONTINUITY.")]
    public static partial void CountBroken(this ILogger logger, string count, double reading);

    [LoggerMessage(LogLevel.Warning,
        "{Count} fell below its value at the last clear. The meter is assumed to have been reset, and the point now reports the meter's "
        + "own count.")]
    public static partial void ClearsDropped(this ILogger logger, string count);

    [LoggerMessage(LogLevel.Error, "{Count}: the stored count cannot be read. The point starts from the meter's own count.")]
    public static partial void StoredCountUnreadable(this ILogger logger, string count);
}
