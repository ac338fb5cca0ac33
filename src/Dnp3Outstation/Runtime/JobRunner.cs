using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Application;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// Runs the job that the core has made current in each lane, and cancels one whose time is up.
/// <para>
/// Each lane has one run, or none, and follows the queue at the end of every turn. A job that has become current is started. A job that has
/// turned <see cref="JobState.Cancelling"/> has its token cancelled, once. A job that has left the queue is abandoned: its token is
/// cancelled unless its handler has returned, and nobody waits for it.
/// </para>
/// </summary>
internal sealed class JobRunner(StationRunner runner)
{
    private readonly Run?[] _runs = new Run?[JobQueue.Lanes.Length];
    private bool _isIdle = true;

    /// <summary>Called under the lock. Returns work to start outside it, if there is any.</summary>
    public Action? Next(JobQueue jobs)
    {
        if (_isIdle && jobs.IsEmpty)
        {
            return null;
        }

        Action? work = null;
        foreach (var lane in JobQueue.Lanes)
        {
            work = Both(work, Next(jobs, jobs.Current(lane), ref _runs[(int)lane]));
        }

        _isIdle = jobs.IsEmpty;
        return work;
    }

    private Action? Next(JobQueue jobs, Job? job, ref Run? run)
    {
        if (job == run?.Job)
        {
            return job?.State == JobState.Cancelling ? run!.CancelOnce() : null;
        }

        run?.Abandon();
        run = job is null ? null : new(runner, jobs, job);
        return run?.Start();
    }

    private Action? Both(Action? first, Action? second) => first is null || second is null ? first ?? second : Apart(first, second);

    // A handler may block its thread, so no two share one.
    private Action Apart(Action first, Action second) => () =>
    {
        runner.Services.Dispatch(first);
        second();
    };

    [SuppressMessage("Design", "CA1001", Justification = "A hung handler may still hold its token, and the source has no timer.")]
    private sealed class Run(StationRunner runner, JobQueue jobs, Job job)
    {
        private readonly CancellationTokenSource _cancellation = new();
        private bool _isCancelling;
        private bool _hasReturned;

        public Job Job => job;

        public Action Start()
        {
            job.State = JobState.Running;
            return () => _ = RunAsync();
        }

        public Action? CancelOnce()
        {
            if (_isCancelling)
            {
                return null;
            }

            _isCancelling = true;
            return Cancel;
        }

        public void Abandon()
        {
            if (!_hasReturned)
            {
                // The token is marked at once; the application's callbacks on it run elsewhere.
                _ = _cancellation.CancelAsync();
            }
        }

        private void Cancel()
        {
            try
            {
                _cancellation.Cancel();
            }
            catch (AggregateException error)
            {
                runner.Station.Loggers.General.HandlerThrew(job.Name, error);
            }

            using var turn = runner.Enter();
            jobs.Cancelled(job, turn.Now);
        }

        private async Task RunAsync()
        {
            Exception? error = null;
            try
            {
                _cancellation.Token.ThrowIfCancellationRequested();
                await job.RunAsync(UnderLock, _cancellation.Token).ConfigureAwait(false);
            }
            catch (Exception thrown)
            {
                error = thrown;
            }

            using var turn = runner.Enter();
            _hasReturned = true;
            jobs.Complete(job, error, turn.Now);
        }

        private void UnderLock(Action<TimeSpan> work)
        {
            using var turn = runner.Enter();
            work(turn.Now);
        }
    }
}
