namespace Dnp3Outstation.Channels;

internal static class Deadline
{
    /// <summary>Runs a step that ends with the channel, or with a <see cref="TimeoutException"/> that starts with the complaint.</summary>
    public static async Task RunAsync(ChannelRun run, TimeSpan limit, string complaint, Func<CancellationToken, Task> step)
    {
        using var timeout = new CancellationTokenSource(limit, run.Time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, run.Stopping);
        try
        {
            await step(either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            throw new TimeoutException(FormattableString.Invariant($"{complaint} within {limit.TotalSeconds} s"));
        }
    }
}
