using System.Threading.Channels;

namespace Dnp3Outstation.Gateway;

/// <summary>Runs reloads one at a time. Requests that come during one are served together by the next.</summary>
internal sealed class ReloadRequests
{
    private readonly Channel<bool> _wanted = Channel.CreateBounded<bool>(1);

    public void Add() => _wanted.Writer.TryWrite(true);

    /// <summary>Returns when the token is cancelled. The reload reports its own failures.</summary>
    public async Task ServeAsync(Func<Task> reload, CancellationToken stopping)
    {
        try
        {
            while (await _wanted.Reader.ReadAsync(stopping).ConfigureAwait(false))
            {
                await reload().ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The usual way to end.
        }
    }
}
