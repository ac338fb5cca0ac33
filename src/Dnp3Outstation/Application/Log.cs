using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Transport;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>An outstation's three log categories.</summary>
internal sealed record Loggers(ILogger General, ILogger Commands, ILogger Traffic)
{
    public const string GeneralCategory = "Dnp3Outstation";
    public const string CommandsCategory = "Dnp3Outstation.Commands";
    public const string TrafficCategory = "Dnp3Outstation.Traffic";
}

internal static partial class Log
{
    [LoggerMessage(LogLevel.Trace, "{Direction} {Header}: {Octets}")]
    public static partial void Frame(this ILogger logger, char direction, FrameHeader header, string octets);

    [LoggerMessage(LogLevel.Trace, "> {Description}: {Octets}")]
    public static partial void Dropped(this ILogger logger, string description, string octets);

    [LoggerMessage(LogLevel.Debug, "{Direction} outstation {Outstation}, master {Master}: {Fragment}")]
    public static partial void Fragment(this ILogger logger, char direction, int outstation, string master, string fragment);

    [LoggerMessage(LogLevel.Warning, "{Channel}: dropped a damaged frame ({Fault})")]
    public static partial void DamagedFrame(this ILogger logger, string channel, FrameStatus fault);

    [LoggerMessage(LogLevel.Warning, "{Channel}: dropped a frame whose control octet does not fit its contents ({Header})")]
    public static partial void InconsistentFrame(this ILogger logger, string channel, FrameHeader header);

    [LoggerMessage(
        LogLevel.Warning,
        "{Channel}: ignored a frame from master {Source} to outstation {Destination}; configured here: {Configured}")]
    public static partial void UnknownAddress(this ILogger logger, string channel, int source, int destination, string configured);

    [LoggerMessage(LogLevel.Warning, "Master {Master}: dropped a transport segment ({Fault})")]
    public static partial void DroppedSegment(this ILogger logger, string master, SegmentResult fault);

    [LoggerMessage(LogLevel.Warning, "Master {Master}: dropped a fragment that is not a complete request")]
    public static partial void DroppedFragment(this ILogger logger, string master);

    [LoggerMessage(
        LogLevel.Information,
        "Outstation {Outstation}, master {Master}: {Function} with sequence {Sequence} is a retry. It is answered, and not executed again")]
    public static partial void Repeated(this ILogger logger, int outstation, string master, FunctionCode function, int sequence);

    [LoggerMessage(LogLevel.Warning, "Outstation {Outstation}, master {Master}: {Function} of {Objects} failed with {Errors}")]
    public static partial void RequestFailed(
        this ILogger logger, int outstation, string master, FunctionCode function, string objects, Indications errors);

    [LoggerMessage(LogLevel.Warning, "Master {Master} did not acknowledge a frame; the link must be reset before the next one")]
    public static partial void LinkFailed(this ILogger logger, string master);

    [LoggerMessage(LogLevel.Warning, "Master {Master} did not answer the keep-alive")]
    public static partial void KeepAliveFailed(this ILogger logger, string master);

    [LoggerMessage(LogLevel.Information, "Master {Master} did not confirm a response in time; its events stay queued")]
    public static partial void ConfirmTimedOut(this ILogger logger, string master);

    [LoggerMessage(LogLevel.Warning, "Master {Master}: the event buffer is full, and its oldest events are being dropped")]
    public static partial void Overflow(this ILogger logger, string master);

    [LoggerMessage(LogLevel.Information, "Master {Master} is talking to outstation {Outstation} on {Channel}")]
    public static partial void MasterJoined(this ILogger logger, string master, int outstation, string channel);

    [LoggerMessage(LogLevel.Information, "Master {Master} set the clock to {Time}")]
    public static partial void TimeWritten(this ILogger logger, string master, Timestamp time);

    [LoggerMessage(LogLevel.Information, "Master {Master} set attribute {Variation} to {Text}")]
    public static partial void AttributeWritten(this ILogger logger, string master, int variation, string text);

    [LoggerMessage(LogLevel.Information, "Master {Master} asked for a restart ({Kind})")]
    public static partial void Restarting(this ILogger logger, string master, RestartKind kind);

    [LoggerMessage(LogLevel.Information, "Master {Master} to outstation {Outstation}: {Function} {Command} -> {Status}")]
    public static partial void Command(
        this ILogger logger, string master, int outstation, FunctionCode function, object command, CommandStatus status);

    [LoggerMessage(LogLevel.Error, "The handler for {Work} threw")]
    public static partial void HandlerThrew(this ILogger logger, string work, Exception error);

    [LoggerMessage(LogLevel.Error, "The handler for {Work} did not finish in time")]
    public static partial void HandlerTimedOut(this ILogger logger, string work);

    [LoggerMessage(LogLevel.Warning, "A notification was dropped, because the application's listener is too slow")]
    public static partial void NoticeDropped(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "The store failed; the outstation continues in memory only, with IIN1.6 (DEVICE_TROUBLE) set")]
    public static partial void StoreFailed(this ILogger logger, Exception error);

    [LoggerMessage(
        LogLevel.Warning,
        "The store holds {Count} events that no configured master can take (master {Master}); they stay in the store")]
    public static partial void OrphanedEvents(this ILogger logger, int count, string master);

    [LoggerMessage(LogLevel.Error, "{Module} failed; the outstation continues, with IIN1.6 (DEVICE_TROUBLE) set")]
    public static partial void ModuleFailed(this ILogger logger, string module, Exception error);

    [LoggerMessage(LogLevel.Critical, "An internal error occurred in the outstation; please report it")]
    public static partial void InternalFault(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Warning, "{Count} log lines were left out, to stay within the limit for one second")]
    public static partial void LinesLeftOut(this ILogger logger, int count);
}
