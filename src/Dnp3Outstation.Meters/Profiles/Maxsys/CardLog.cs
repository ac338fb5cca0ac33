using Dnp3Outstation.Objects;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

internal static partial class CardLog
{
    [LoggerMessage(LogLevel.Warning, "MAXsys error {Code}: {Meaning}.")]
    public static partial void CardError(this ILogger logger, int code, string meaning);

    [LoggerMessage(LogLevel.Information, "MAXsys error {Code} has ended.")]
    public static partial void CardErrorEnded(this ILogger logger, int code);

    [LoggerMessage(LogLevel.Warning, "The MAXsys card restarts, without its events and frozen values: {Reason}.")]
    public static partial void CardRestarts(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Warning,
        "Refused to move the clock from {Clock} to {Time}: a MAXsys steps by -32768 to 32767 s, and never across midnight.")]
    public static partial void ClockStepRefused(this ILogger logger, Timestamp clock, Timestamp time);

    [LoggerMessage(LogLevel.Error, "The MAXsys card could not restart after its transmit timeout.")]
    public static partial void ResetFailed(this ILogger logger, Exception exception);
}
