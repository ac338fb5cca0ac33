using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// The requests of all masters that have not been answered yet, reads aside, in their order of arrival. Each is waiting, running, or
/// done but for its answer.
/// <para>
/// Only a freeze waits, since what it records depends on what came before: it starts once every earlier freeze and write is done,
/// and its own master's controls. Those have deadlines that run from their arrival, so none waits longer than the handler timeout.
/// </para>
/// </summary>
internal sealed class RequestOrder
{
    private const int MostWaiting = 64;

    private readonly List<Entry> _entries = [];
    private int _waiting;

    private enum State
    {
        Running,
        Waiting,
        Done,
    }

    public bool IsEmpty => _entries.Count == 0;

    /// <summary>While a freeze waits, a read must wait too, or it would return the values from before the freeze.</summary>
    public bool HasWaiting => _waiting > 0;

    /// <summary>Returns whether the request is to be executed at once. If not, it waits here, or has been refused.</summary>
    public bool Add(in Request request, ReadOnlySpan<byte> objects)
    {
        var entry = new Entry(request, objects.ToArray());
        _entries.Add(entry);
        if (!MustWait(entry))
        {
            return true;
        }

        if (_waiting == MostWaiting)
        {
            request.Reply(Indications.ParameterError, request.StartedAt);
            return false;
        }

        entry.State = State.Waiting;
        _waiting++;
        return false;
    }

    /// <summary>Takes out a request that has ended, and returns its objects.</summary>
    public byte[] Remove(in Request request)
    {
        if (Find(request) is not { } entry)
        {
            return [];
        }

        _entries.Remove(entry);
        return entry.Objects;
    }

    /// <summary>The request has taken effect, and only its answer waits, so it holds up no other.</summary>
    public void MarkDone(in Request request)
    {
        if (Find(request) is { } entry)
        {
            entry.State = State.Done;
        }
    }

    /// <summary>Executes the first waiting request whose turn has come, and returns whether there was one.</summary>
    public bool StartNext(TimeSpan now)
    {
        if (!HasWaiting || _entries.Find(entry => entry.State == State.Waiting && !MustWait(entry)) is not { } next)
        {
            return false;
        }

        next.State = State.Running;
        _waiting--;
        next.Request.Session.Requests.Resume(next.Request with { StartedAt = now }, next.Objects);
        return true;
    }

    /// <summary>Refuses the waiting requests, as the outstation stops.</summary>
    public void Abandon(TimeSpan now)
    {
        _waiting = 0;
        foreach (var entry in _entries.FindAll(entry => entry.State == State.Waiting))
        {
            entry.Request.Reply(Indications.ParameterError, now);
        }
    }

    private static bool IsFreeze(in Request request) => request.Function is >= FunctionCode.Freeze and <= FunctionCode.FreezeAtTimeNoAck;

    private static bool DependsOn(in Request freeze, in Request earlier) =>
        IsFreeze(earlier) || earlier.Function == FunctionCode.Write || earlier.Session == freeze.Session;

    private bool MustWait(Entry entry) => IsFreeze(entry.Request) && _entries.TakeWhile(other => other != entry)
        .Any(earlier => earlier.State != State.Done && DependsOn(entry.Request, earlier.Request));

    private Entry? Find(Request request) =>
        _entries.Find(entry => entry.Request.Session == request.Session && entry.Request.Serial == request.Serial);

    private sealed class Entry(Request request, byte[] objects)
    {
        public Request Request => request;

        public byte[] Objects => objects;

        public State State { get; set; }
    }
}
