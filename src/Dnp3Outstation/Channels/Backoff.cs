namespace Dnp3Outstation.Channels;

/// <summary>The delay between attempts to connect or to reopen. It doubles after each failure, and is reset by a success.</summary>
public sealed record Backoff
{
    /// <summary>The first delay. One second by default.</summary>
    public TimeSpan First { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The maximum delay. Thirty seconds by default.</summary>
    public TimeSpan Longest { get; init; } = TimeSpan.FromSeconds(30);

    internal void Validate()
    {
        Setting.Timer("Backoff.First", First);
        Setting.InRange("Backoff.Longest", Longest, First, Setting.LongestTimer);
    }

    /// <summary>
    /// The state machine of a TCP client, and of a line that reopens. It runs until the channel stops.
    /// <code>
    /// State         Event                  Next
    /// Connecting    success                Serving
    /// Connecting    failure                Waiting
    /// Serving       the connection ends    Waiting. If it served a master or lasted for Longest, the delay is First again
    /// Waiting       the delay ends         Connecting, with the delay doubled up to Longest
    /// </code>
    /// </summary>
    internal async Task KeepConnectedAsync(ChannelRun run, Func<ValueTask<ChannelConnection>> connect, ChannelConnection? open = null)
    {
        var delay = First;
        while (true)
        {
            var problem = "the connection was lost";
            try
            {
                var connection = open ?? await connect().ConfigureAwait(false);
                open = null;
                var opened = run.Time.GetTimestamp();
                await connection.ServeAsync().ConfigureAwait(false);

                // A peer that accepts and hangs up at once has not worked.
                if (connection.ServedMaster || run.Time.GetElapsedTime(opened) >= Longest)
                {
                    delay = First;
                }
            }
            catch (Exception exception)
            {
                problem = exception is ChannelException ? exception.Message.TrimEnd('.') : ChannelLog.Cause(exception);
            }

            await run.RetryAfterAsync(problem, delay).ConfigureAwait(false);
            delay = delay < Longest / 2 ? delay * 2 : Longest;
        }
    }
}
