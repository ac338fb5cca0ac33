using Dnp3Outstation.Points;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// Where a job is on its way through the <see cref="JobQueue"/>.
/// <code>
/// State        Event                                       Next
/// Waiting      it is first in its lane, and is started     Running
/// Waiting      its deadline                                finished as Refused
/// Running      its handler returns or throws               finished as Done or Threw
/// Running      its deadline                                Cancelling
/// Cancelling   its token's callbacks have run, or 500 ms   finished as TimedOut
/// </code>
/// Cancelling exists because a handler aborts its connection in such a callback, and that must come before the master's answer. A stop or a
/// rebuild finishes a waiting job as Refused, and any other as TimedOut.
/// </summary>
internal enum JobState
{
    Waiting,
    Running,
    Cancelling,
}

/// <summary>Runs each lane's jobs one at a time, so that a trip and a close reach the application in the order sent.</summary>
/// <seealso cref="JobState"/>
internal sealed class JobQueue(Station station)
{
    public static readonly JobLane[] Lanes = Enum.GetValues<JobLane>();

    private const int MostWaiting = 64;

    // A callback that blocks must not leave the master without an answer.
    private static readonly TimeSpan LongestCancellation = TimeSpan.FromMilliseconds(500);

    // A lane is made when it is first used: most outstations of a fleet never run a job.
    private readonly List<Job>?[] _lanes = new List<Job>?[Lanes.Length];
    private int _count;
    private TimeSpan _nextIdle = Deadline.Never;

    /// <summary>What the file lane's jobs keep between requests. Null until the first of them.</summary>
    public Transfers.OpenFiles? Files { get; set; }

    public bool IsEmpty => _count == 0;

    public TimeSpan NextDeadline
    {
        get
        {
            var next = _nextIdle;
            for (var n = 0; !IsEmpty && n < Lanes.Length; n++)
            {
                next = Deadline.Earlier(next, Current(Lanes[n])?.Deadline ?? Deadline.Never);
            }

            return next;
        }
    }

    public bool HoldsReads => !IsEmpty && Array.Exists(_lanes, lane => lane?.Any(job => job.HoldsReads) == true);

    /// <summary>The job that the runtime should be running in a lane. When this changes, the runtime cancels the one before.</summary>
    public Job? Current(JobLane lane) => _lanes[(int)lane] is { Count: > 0 } jobs ? jobs[0] : null;

    /// <summary>Queues a job. Its time counts from its request's arrival, so that it is not carried out long after it was sent.</summary>
    public void Add(Job job, TimeSpan now)
    {
        ref var lane = ref _lanes[(int)job.Lane];
        lane ??= [];
        if (lane.Count == MostWaiting)
        {
            job.Finish(JobOutcome.Refused, now);
            return;
        }

        job.Deadline = now + station.Options.HandlerTimeout;
        lane.Add(job);
        _count++;
    }

    /// <summary>The job's handler has returned.</summary>
    public void Complete(Job job, Exception? error, TimeSpan now)
    {
        if (Current(job.Lane) != job || job.State != JobState.Running)
        {
            return;
        }

        if (error is not null)
        {
            station.Loggers.General.HandlerThrew(job.Name, error);
        }

        Finish(job, error is null ? JobOutcome.Done : JobOutcome.Threw, now);
    }

    /// <summary>The callbacks on the job's token have run.</summary>
    public void Cancelled(Job job, TimeSpan now)
    {
        if (Current(job.Lane) == job)
        {
            Finish(job, JobOutcome.TimedOut, now);
        }
    }

    public void Tick(TimeSpan now)
    {
        for (var n = 0; !IsEmpty && n < Lanes.Length; n++)
        {
            while (Current(Lanes[n]) is { } job && now >= job.Deadline)
            {
                if (job.State == JobState.Running)
                {
                    station.Loggers.General.HandlerTimedOut(job.Name);
                    job.State = JobState.Cancelling;
                    job.Deadline = now + LongestCancellation;
                }
                else
                {
                    GiveUp(job, now);
                }
            }
        }

        _nextIdle = Files?.Tick(station.Options.Files, now) ?? Deadline.Never;
    }

    public void Follow(PointMoves moves)
    {
        foreach (var job in All())
        {
            job.Follow(moves);
        }
    }

    public void Abandon(TimeSpan now, Job? spared = null)
    {
        // Finishing a job can release a request that was waiting for it, and so add another.
        while (All().FirstOrDefault(job => job != spared) is { } next)
        {
            GiveUp(next, now);
        }

        Files?.CloseAll();
    }

    private IEnumerable<Job> All() => _lanes.SelectMany(lane => lane ?? []);

    private void GiveUp(Job job, TimeSpan now) =>
        Finish(job, job.State == JobState.Waiting ? JobOutcome.Refused : JobOutcome.TimedOut, now);

    private void Finish(Job job, JobOutcome outcome, TimeSpan now)
    {
        _lanes[(int)job.Lane]!.Remove(job);
        _count--;
        job.Finish(outcome, now);
    }
}
