using Dnp3Outstation.Link;

namespace Dnp3Outstation.Application;

/// <summary>Runs jobs one at a time, so that a trip and a close reach the application in the order that they were sent.</summary>
internal sealed class JobQueue(Station station)
{
    private const int MostWaiting = 64;

    private readonly Queue<Job> _jobs = new();

    /// <summary>The job that the runtime should be running. When this changes, the runtime cancels the one before.</summary>
    public Job? Current => _jobs.TryPeek(out var job) ? job : null;

    public TimeSpan NextDeadline => Current?.Deadline ?? Deadline.Never;

    public bool HoldsReads => _jobs.Count > 0 && _jobs.Any(job => job.HoldsReads);

    public void Add(Job job, TimeSpan now)
    {
        if (_jobs.Count == MostWaiting)
        {
            job.Finish(JobOutcome.Refused, now);
            return;
        }

        // Counted from now, so that a control which has waited behind a hung one is not carried out long after it was sent.
        job.Deadline = now + station.Options.HandlerTimeout;
        _jobs.Enqueue(job);
    }

    public void Complete(Job job, Exception? error, TimeSpan now)
    {
        if (Current != job)
        {
            return;
        }

        if (error is not null)
        {
            station.Loggers.General.HandlerThrew(job.Name, error);
        }

        _jobs.Dequeue().Finish(error is null ? JobOutcome.Done : JobOutcome.Threw, now);
    }

    public void Tick(TimeSpan now)
    {
        while (Current is { } job && now >= job.Deadline)
        {
            station.Loggers.General.HandlerTimedOut(job.Name);
            _jobs.Dequeue().Finish(JobOutcome.TimedOut, now);
        }
    }

    public void Abandon(TimeSpan now)
    {
        while (_jobs.TryDequeue(out var job))
        {
            job.Finish(JobOutcome.TimedOut, now);
        }
    }
}
