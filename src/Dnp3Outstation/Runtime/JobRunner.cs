using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Application;

namespace Dnp3Outstation.Runtime;

/// <summary>Runs the job that the core has made current, and cancels one that the core has given up on.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A hung handler may still hold its token, and the source has no timer to release.")]
internal sealed class JobRunner(StationRunner runner)
{
    private Job? _running;
    private CancellationTokenSource? _cancellation;

    /// <summary>Called under the lock. Returns work to start outside it, if the current job is new.</summary>
    public Action? Next(JobQueue jobs)
    {
        if (jobs.Current == _running)
        {
            return null;
        }

        // The token is marked at once; the application's callbacks on it run elsewhere.
        _ = _cancellation?.CancelAsync();
        (_running, _cancellation) = (jobs.Current, null);
        return _running is null ? null : Prepare(jobs, _running, _cancellation = new());
    }

    private Action Prepare(JobQueue jobs, Job job, CancellationTokenSource cancellation) => () => _ = RunAsync(jobs, job, cancellation);

    private async Task RunAsync(JobQueue jobs, Job job, CancellationTokenSource cancellation)
    {
        Exception? error = null;
        try
        {
            cancellation.Token.ThrowIfCancellationRequested();
            await job.RunAsync(UnderLock, cancellation.Token).ConfigureAwait(false);
        }
        catch (Exception thrown)
        {
            error = thrown;
        }

        using var turn = runner.Enter();
        if (_cancellation == cancellation)
        {
            _cancellation = null;
            cancellation.Dispose();
        }

        jobs.Complete(job, error, turn.Now);
    }

    private void UnderLock(Action<TimeSpan> work)
    {
        using var turn = runner.Enter();
        work(turn.Now);
    }
}
