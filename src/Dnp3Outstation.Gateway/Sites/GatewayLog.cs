using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

internal static partial class GatewayLog
{
    public const string Category = "Dnp3Outstation.Gateway";

    [LoggerMessage(LogLevel.Warning, "{Text}")]
    public static partial void Caution(this ILogger logger, string text);

    [LoggerMessage(LogLevel.Information, "Listening on {Outstations}")]
    public static partial void Listening(this ILogger logger, OutstationGroup outstations);

    [LoggerMessage(
        LogLevel.Information, "Reloaded. Outstations unchanged: {Unchanged}, changed: {Changed}, added: {Added}, removed: {Removed}.")]
    public static partial void Reloaded(this ILogger logger, int unchanged, int changed, int added, int removed);

    [LoggerMessage(LogLevel.Error, "The new configuration was refused, and the old one stays in use: {Cause}")]
    public static partial void ReloadRefused(this ILogger logger, string cause, Exception? exception);

    [LoggerMessage(LogLevel.Error, "Outstation {Address} could not go back to its old settings, and is stopped until the next reload.")]
    public static partial void RollbackFailed(this ILogger logger, LinkAddress address, Exception exception);

    [LoggerMessage(
        LogLevel.Warning,
        "Outstation {Address}: {Count} queued events are dropped, because their outstation, point or master was removed. "
            + "A state folder would have kept them.")]
    public static partial void EventsRemoved(this ILogger logger, LinkAddress address, int count);
}
