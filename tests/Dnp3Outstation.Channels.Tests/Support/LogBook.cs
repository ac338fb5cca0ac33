using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Channels.Tests.Support;

internal sealed class LogBook : ILogger, ILoggerFactory
{
    public ConcurrentQueue<string> Lines { get; } = new();

    public int Count(string part) => Lines.Count(line => line.Contains(part, StringComparison.Ordinal));

    public Task ExpectAsync(string part, int times = 1) =>
        UntilAsync(() => Count(part) >= times, () => $"Wanted \"{part}\" in:\n{string.Join('\n', Lines)}");

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        Lines.Enqueue($"{logLevel}: {formatter(state, exception)}{exception}");
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose()
    {
    }
}
