using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>
/// Takes a master's fragments through the last three stages: the test for a repeat, validation and execution. It holds the state of
/// the conversation, which only a fragment given to <see cref="Receive"/>, or a broken path, changes.
/// <para>
/// A repeat gets its first answer, on the path that it came by. Any other request becomes the latest: it ends the response under way,
/// the held read and the selection, even if it is not valid. A broadcast is validated and executed, and ends only the selection.
/// </para>
/// </summary>
internal sealed class RequestRouter(MasterSession session)
{
    private const int RequestHeaderSize = 2;
    private const long NoRequest = 0;

    private readonly RequestExecutor _executor = new(session);
    private RequestMemory _memory = new();
    private long _lastSerial;

    // The memory keeps the elapsed time of the outstation that made it, which is this much ahead of ours.
    private TimeSpan _memoryLead;

    public Selection Selection { get; } = new();

    /// <summary>The moment that a record-current-time request marked.</summary>
    public TimeSpan? RecordedAt { get; set; }

    /// <summary>The path of the latest request, which its answer takes. Null once that path has broken.</summary>
    public MasterPath? Path { get; private set; }

    /// <summary>The serial number of the request whose answer the master waits for.</summary>
    public long Latest { get; private set; }

    public long Count { get; private set; }

    public long Failed => _executor.Failed;

    public bool HasHeldRead => _executor.HasHeldRead;

    public static bool IsRequest(ReadOnlySpan<byte> fragment) => fragment is [var first, < (byte)FunctionCode.Response and var function, ..]
        && new ApplicationControl(first) is { IsFirst: true, IsLast: true } control
        && (!control.IsUnsolicited || function == (byte)FunctionCode.Confirm);

    /// <summary>Whether <see cref="Receive"/> is sure to take a request for a repeat. Changes nothing.</summary>
    public bool IsRepeat(ReadOnlySpan<byte> request, in Arrival arrival) =>
        Path is not null && Path == arrival.Path && FindOriginal(request, arrival) is not null;

    /// <summary>The master has used sequence numbers that did not come here, so an old one may come round again on a new request.</summary>
    public void SequenceMovedOn() => _memory.KeepOnlyAction();

    /// <summary>Takes over from the same master of a rebuilt or replaced outstation, so that a retry does not act again.</summary>
    /// <param name="earlier">That master's router.</param>
    /// <param name="lead">How far that outstation's elapsed time is ahead of this one's.</param>
    public void Continue(RequestRouter earlier, TimeSpan lead = default)
    {
        _memoryLead = earlier._memoryLead + lead;
        _memory = earlier._memory;
        _lastSerial = earlier._lastSerial;
    }

    /// <summary>Ends everything that was under way, since the master at the other end may not be the one that began it.</summary>
    public void Interrupt()
    {
        Path = null;
        Latest = NoRequest;
        RecordedAt = null;
        Selection.End();
        _memory.KeepOnlyAction();
        _executor.DropHeldRead();
        session.Solicited.Abandon();
    }

    /// <summary>Takes a fragment. If an earlier stage has held it back, <paramref name="now"/> is later than its arrival.</summary>
    public void Receive(ReadOnlySpan<byte> fragment, in Arrival arrival, TimeSpan now)
    {
        if (!IsRequest(fragment))
        {
            session.Station.Loggers.General.DroppedFragment(session.LogName);
            return;
        }

        var control = new ApplicationControl(fragment[0]);
        var function = (FunctionCode)fragment[1];
        if (function == FunctionCode.Confirm)
        {
            if (arrival.Path is not null && fragment.Length == RequestHeaderSize)
            {
                Confirm(control, arrival, now);
            }

            return;
        }

        // Broadcasts often carry no running sequence, so two alike are two requests.
        _lastSerial++;
        if (arrival.Path is null)
        {
            session.Broadcast.Received(arrival.Frame.Destination);
        }
        else if (AnswerIfRepeat(fragment, arrival, now))
        {
            return;
        }

        Count++;
        session.Unsolicited.OnMasterRequest();
        var source = new RequestSource(session.Name, arrival.Frame.Source, arrival.Connection) { User = arrival.User };
        var request = new Request(session, source, function, control.Sequence, arrival.Path is null, _lastSerial, arrival.At, now);
        Serve(request, fragment[RequestHeaderSize..], arrival.IsWhole);
    }

    public void ReleaseHeldRead(TimeSpan now) => _executor.ReleaseHeldRead(now);

    /// <summary>Executes a request that has waited for earlier ones.</summary>
    public void Resume(in Request request, ReadOnlySpan<byte> objects) => _executor.Execute(request, objects, CommandStatus.NoSelect);

    /// <summary>Ends a request that is no read. Its answer is kept for a retry, even if the master cannot be given it yet.</summary>
    public void Reply(in Request request, Indications errors, ReadOnlySpan<byte> objects, TimeSpan now)
    {
        Answer(request, errors, objects, now);
        _executor.Finished(request, errors, session.Station.Order.Remove(request));
    }

    private bool AnswerIfRepeat(ReadOnlySpan<byte> fragment, in Arrival arrival, TimeSpan now)
    {
        if (Path != arrival.Path)
        {
            if (Path?.LeadsTo(arrival.Connection, arrival.Frame.Source) == false)
            {
                Interrupt();
            }

            Path = arrival.Path;
        }

        var original = FindOriginal(fragment, arrival);
        if (original is null || fragment[1] == (byte)FunctionCode.Read)
        {
            MakeLatest(_lastSerial, isRepeatedRead: original is not null);
            _memory.Remember(fragment, InMemoryTime(arrival), _lastSerial);
            return false;
        }

        if (original.Serial != Latest)
        {
            MakeLatest(original.Serial, isRepeatedRead: false);
            Selection.End();
            _memory.KeepOnlyAction();
        }

        original.SendAnswer(session, now);
        return true;
    }

    private RememberedRequest? FindOriginal(ReadOnlySpan<byte> fragment, in Arrival arrival) =>
        _memory.FindOriginal(fragment, InMemoryTime(arrival), session.Options.RetryWindow);

    private Arrival InMemoryTime(in Arrival arrival) => arrival with { At = arrival.At + _memoryLead };

    private void MakeLatest(long serial, bool isRepeatedRead)
    {
        Latest = serial;
        _executor.DropHeldRead();
        session.Solicited.MakeWay(isRepeatedRead);
    }

    private void Serve(in Request request, ReadOnlySpan<byte> objects, bool isWhole)
    {
        var errors = RequestValidator.Check(request, objects, isWhole, out var faulty);
        var selected = Selection.Take(request, objects, session.Options.SelectTimeout);
        if (errors == Indications.None)
        {
            _executor.Start(request, objects, selected);
            return;
        }

        Answer(request, errors, [], request.StartedAt);
        _executor.Finished(request, errors, faulty);
    }

    private void Answer(in Request request, Indications errors, ReadOnlySpan<byte> objects, TimeSpan now)
    {
        if (!request.IsSilent && _memory.Find(request.Serial) is { } remembered)
        {
            remembered.KeepAnswer(errors, objects);
            if (request.IsLatest)
            {
                remembered.SendAnswer(session, now);
            }
        }
    }

    private void Confirm(ApplicationControl control, in Arrival arrival, TimeSpan now)
    {
        var answered = control.IsUnsolicited ? session.Paths.Reporting : Path;
        if (answered?.LeadsTo(arrival.Connection, arrival.Frame.Source) != true)
        {
            return;
        }

        session.Broadcast.Confirmed(control);
        if (control.IsUnsolicited)
        {
            session.Unsolicited.Confirm(control.Sequence);
        }
        else
        {
            session.Solicited.Confirm(control.Sequence, now);
        }
    }
}
