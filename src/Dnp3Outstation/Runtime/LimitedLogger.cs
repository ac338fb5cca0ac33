using Dnp3Outstation.Application;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>Keeps a noisy line or a hostile peer from flooding the log, and a failing logger from stopping the protocol.</summary>
internal sealed class LimitedLogger(ILogger inner, TimeProvider time, int linesPerSecond) : ILogger
{
    private readonly Lock _counting = new();
    private long _secondStarted = time.GetTimestamp();
    private int _lines;
    private int _errors;
    private int _leftOut;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => inner.BeginScope(state);

    public bool IsEnabled(LogLevel logLevel) => inner.IsEnabled(logLevel);

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var leftOut = 0;
        lock (_counting)
        {
            if (time.GetElapsedTime(_secondStarted) >= TimeSpan.FromSeconds(1))
            {
                leftOut = _leftOut;
                _leftOut = 0;
                _lines = 0;
                _errors = 0;
                _secondStarted = time.GetTimestamp();
            }

            // Errors are counted apart, so that a flood of warnings cannot hide one.
            ref var count = ref logLevel >= LogLevel.Error ? ref _errors : ref _lines;
            count++;
            if (count > linesPerSecond)
            {
                _leftOut++;
                return;
            }
        }

        try
        {
            if (leftOut > 0)
            {
                inner.LinesLeftOut(leftOut);
            }

            inner.Log(logLevel, eventId, state, exception, formatter);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // There is nowhere left to report it.
        }
    }
}
