using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

internal static partial class ServeLog
{
    public const string Category = "Dnp3Outstation.Tool";

    [LoggerMessage(LogLevel.Warning, "{Text}")]
    public static partial void Caution(this ILogger logger, string text);
}
