using Dnp3Outstation.Files;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application.Transfers;

internal static partial class FileLog
{
    [LoggerMessage(LogLevel.Information, "Master {Master} to outstation {Outstation}: {Action} {File} -> Success")]
    public static partial void FileDone(this ILogger logger, string master, int outstation, string action, string file);

    [LoggerMessage(LogLevel.Warning, "Master {Master} to outstation {Outstation}: {Action} {File} -> {Status} ({Cause})")]
    public static partial void FileRefused(
        this ILogger logger, string master, int outstation, string action, string file, FileStatus status, string cause);

    [LoggerMessage(LogLevel.Warning, "Master {Master}: the open file {File} is {Fate}, because {Cause}")]
    public static partial void FileAbandoned(this ILogger logger, string master, string file, string fate, string cause);
}
