using Dnp3Outstation.Handlers;

namespace Dnp3Outstation.Application;

/// <summary>
/// Calls the restart handlers, which may stop the outstation and start it again.
/// <para>
/// The master has had its answer before the job is queued, so the job's outcome changes nothing. It has one state of its own: it is pending
/// until <see cref="Over"/> completes. If its handler has stopped the outstation, <c>Outstation.RunAsync</c> waits for that, to see whether
/// the handler starts it again.
/// </para>
/// </summary>
internal sealed class RestartJob(Func<RestartKind, CancellationToken, ValueTask> handler, RestartKind kind) : Job
{
    private static readonly AsyncLocal<RestartJob?> InFlow = new();

    /// <summary>The job whose handler is the caller, if any. A stop that it asks for must not cancel it.</summary>
    public static RestartJob? Calling => InFlow.Value;

    /// <summary>Completed when the handlers have returned, or when somebody else has stopped the outstation.</summary>
    public TaskCompletionSource Over { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override string Name => "a restart";

    public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
    {
        InFlow.Value = this;
        try
        {
            await handler(kind, cancellationToken).ConfigureAwait(false);
        }
        finally
        {
            Over.TrySetResult();
        }
    }

    public override void Finish(JobOutcome outcome, TimeSpan now)
    {
        // The master has had its answer.
    }
}
