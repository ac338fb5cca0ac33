using System.Globalization;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Logs to standard error, as <c>TIME LEVEL: text</c>, and never waits for it. Disposal writes what is still queued.</summary>
/// <param name="terminal">Where the lines go.</param>
/// <param name="level">The least level that is shown.</param>
/// <param name="trafficLevel">The same for the traffic: debug shows decoded fragments, and trace adds the frames.</param>
/// <param name="time">The clock for the time stamps.</param>
internal sealed class ToolLog(
    Terminal terminal, LogLevel level = LogLevel.Information, LogLevel trafficLevel = LogLevel.None, TimeProvider? time = null)
    : ILoggerFactory
{
    public const string Category = "Dnp3Outstation.Tool";
    private const string TrafficCategory = "Dnp3Outstation.Traffic";

    private readonly LineQueue _lines = new(terminal.Error);
    private volatile LogLevel _level = level;
    private volatile LogLevel _trafficLevel = trafficLevel;
    private Logger? _general;
    private Logger? _traffic;

    public ILogger CreateLogger(string categoryName) =>
        categoryName == TrafficCategory ? _traffic ??= new(this, isTraffic: true) : _general ??= new(this, isTraffic: false);

    public void SetLevels(LogLevel general, LogLevel traffic)
    {
        _level = general;
        _trafficLevel = traffic;
    }

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException("The tool logs to standard error only.");

    public void Dispose() => _lines.Dispose();

    private void Write(LogLevel severity, string message, Exception? exception)
    {
        var (word, colour) = severity switch
        {
            LogLevel.Trace => ("trace", 90),
            LogLevel.Debug => ("debug", 90),
            LogLevel.Information => ("info", 32),
            LogLevel.Warning => ("warning", 33),
            _ => ("error", 31),
        };
        var label = terminal.IsErrorRich && !OperatingSystem.IsWindows() ? $"\e[{colour}m{word}\e[0m" : word;
        var cause = exception is null || message.Contains(exception.Message, StringComparison.Ordinal) ? "" : $" ({exception.Message})";

        // A decoded fragment has several lines. Indenting them means that no text can pass for an entry of its own.
        var lines = (message + cause).Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n');
        var text = string.Join(Environment.NewLine + "    ", Array.ConvertAll(lines, PlainText.Escape));
        var now = (time ?? TimeProvider.System).GetUtcNow();
        _lines.Add(string.Create(CultureInfo.InvariantCulture, $"{now:yyyy-MM-dd'T'HH:mm:ss.fff}Z {label}: {text}"));
    }

    private sealed class Logger(ToolLog log, bool isTraffic) : ILogger
    {
        public bool IsEnabled(LogLevel logLevel) => logLevel >= (isTraffic ? log._trafficLevel : log._level) && logLevel != LogLevel.None;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
            {
                log.Write(logLevel, formatter(state, exception), exception);
            }
        }
    }
}
