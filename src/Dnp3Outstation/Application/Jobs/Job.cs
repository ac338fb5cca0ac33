using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

internal enum JobOutcome
{
    Done,
    Threw,
    TimedOut,

    /// <summary>Never run, as too many jobs were waiting, or its time ran out while it waited.</summary>
    Refused,
}

/// <summary>Jobs of one lane run one at a time, in order. Lanes never wait for each other, so give slow work its own.</summary>
internal enum JobLane
{
    /// <summary>Clears and restarts.</summary>
    General,
    Controls,
    Time,
    Files,

    /// <summary>Saving the update keys that an authority has changed.</summary>
    Keys,
}

/// <summary>A call into the application. The core queues it, the runtime runs it outside the lock, and the core finishes it.</summary>
internal abstract class Job
{
    public TimeSpan Deadline { get; set; }

    public JobState State { get; set; }

    public abstract string Name { get; }

    public virtual JobLane Lane => JobLane.General;

    /// <summary>Whether reads must wait for the job, because they would otherwise run before the request that it serves.</summary>
    public virtual bool HoldsReads => false;

    /// <summary>Runs with no lock held, and touches the core only through <paramref name="underLock"/>.</summary>
    public abstract ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken);

    /// <summary>Called under the lock when the points have changed, for a job that holds some.</summary>
    public virtual void Follow(PointMoves moves)
    {
    }

    /// <summary>Called once, under the lock.</summary>
    public abstract void Finish(JobOutcome outcome, TimeSpan now);
}
