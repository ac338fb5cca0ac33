using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

internal static partial class Pm172ehLog
{
    [LoggerMessage(LogLevel.Information, "PM172EH event log: setpoint {Setpoint}, {Point} is {Value}")]
    public static partial void SetpointFired(this ILogger logger, int setpoint, Point point, double value);

    [LoggerMessage(LogLevel.Warning, "PM172EH set-up refused: {Register} (analog output {Index}) is {Value}; it must be {Allowed}")]
    public static partial void SetupRefused(this ILogger logger, string register, int index, long value, string allowed);

    [LoggerMessage(LogLevel.Error, "The stored PM172EH set-up is damaged or does not fit the settings; it has been set aside")]
    public static partial void StoredSetupUnusable(this ILogger logger);

    [LoggerMessage(LogLevel.Warning, "A master has switched the PM172EH's port to {Protocol}; it stays silent until it is restarted")]
    public static partial void ProtocolChanged(this ILogger logger, string protocol);

    [LoggerMessage(LogLevel.Error, "The PM172EH keeps address {Address}: {Reason}")]
    public static partial void AddressTaken(this ILogger logger, int address, string reason);
}
