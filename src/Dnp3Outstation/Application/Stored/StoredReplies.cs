using Dnp3Outstation.Objects;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// Answers that wait until what their request changed is in the store. If the commit fails or outlasts the handler timeout, the answer
/// goes with DEVICE_TROUBLE: an error or silence would make the master clear its counters a second time.
/// <para>
/// An answer is queued until its commit has ended or its deadline has come. A deadline makes that commit overdue, which keeps
/// DEVICE_TROUBLE raised until the commit ends.
/// </para>
/// </summary>
internal sealed class StoredReplies(StationContext context)
{
    private Queue<Waiting>? _waiting;
    private long? _overdueCommit;

    public void Add(in Request request, Indications errors, TimeSpan now)
    {
        var commit = context.Journal.Hurry();
        if (context.Journal.HasEnded(commit) || request.IsSilent)
        {
            request.Reply(errors, now);
            return;
        }

        request.Station.Order.MarkDone(request);

        // A request that waited for a handler has used up some of the master's response timeout.
        _waiting ??= new();
        _waiting.Enqueue(new(request, errors, commit, request.ArrivedAt + request.Station.Options.HandlerTimeout));
    }

    /// <summary>Sends the answers that are due, and returns when to come again.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        if (_overdueCommit is { } overdue && context.Journal.HasEnded(overdue))
        {
            _overdueCommit = null;
            context.Indications.Set(this, Indications.DeviceTrouble, on: false);
        }

        while (_waiting is { Count: > 0 })
        {
            var first = _waiting.Peek();
            if (!context.Journal.HasEnded(first.Commit))
            {
                if (now < first.Deadline)
                {
                    return first.Deadline;
                }

                _overdueCommit = first.Commit;
                context.Indications.Set(this, Indications.DeviceTrouble, on: true);
                context.Loggers.General.AnsweredBeforeStored(first.Request.Session.LogName, first.Request.Function);
            }

            _waiting.Dequeue();
            first.Request.Reply(first.Errors, now);
        }

        return Deadline.Never;
    }

    private readonly record struct Waiting(Request Request, Indications Errors, long Commit, TimeSpan Deadline);
}

/// <summary>The hook by which a function answers only when its work is durable.</summary>
internal static class StoredReplyExtensions
{
    /// <summary>Asks for a commit now, and answers when it is over. With no store it answers at once.</summary>
    public static void ReplyWhenStored(this in Request request, Indications errors, TimeSpan now)
    {
        var context = request.Station.Context;
        context.StoredReplies ??= new(context);
        context.StoredReplies.Add(request, errors, now);
    }
}
