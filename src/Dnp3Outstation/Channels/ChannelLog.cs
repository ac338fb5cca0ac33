using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Channels;

internal static partial class ChannelLog
{
    [LoggerMessage(LogLevel.Information, "{Connection}: connected")]
    public static partial void Connected(ILogger logger, ChannelConnection connection);

    [LoggerMessage("{Connection}: disconnected: {Reason}")]
    public static partial void Disconnected(ILogger logger, LogLevel level, ChannelConnection connection, string reason);

    [LoggerMessage(LogLevel.Warning, "{Channel}: refused {Peer}: {Reason}")]
    public static partial void Refused(ILogger logger, string channel, System.Net.IPEndPoint peer, string reason);

    [LoggerMessage(LogLevel.Warning, "{Channel}: {Problem}; trying again in {Seconds} s")]
    public static partial void Retrying(ILogger logger, string channel, string problem, double seconds);

    [LoggerMessage(LogLevel.Warning, "{Connection}: {Octets} octets were not sent: {Reason}")]
    public static partial void NotSent(ILogger logger, ChannelConnection connection, int octets, string reason);

    [LoggerMessage(LogLevel.Warning, "{Channel}: {Warning}")]
    public static partial void Caution(ILogger logger, string channel, string warning);

    [LoggerMessage(LogLevel.Error, "{Channel}: unexpected failure")]
    public static partial void Failed(ILogger logger, string channel, Exception exception);

    /// <summary>The innermost cause, as a clause of one line.</summary>
    public static string Cause(Exception exception) => PlainText.Escape(exception.GetBaseException().Message.TrimEnd().TrimEnd('.'));
}
