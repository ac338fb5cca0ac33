using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>Takes a master's fragments: spots repeats, holds reads that must wait, and hands each request to its function.</summary>
internal sealed class RequestRouter(MasterSession session)
{
    private const int RequestHeaderSize = 2;

    private readonly OctetBuffer _lastRequest = new();
    private readonly OctetBuffer _lastReply = new();
    private readonly OctetBuffer _heldObjects = new();
    private Request? _heldRead;

    public Selection Selection { get; } = new();

    /// <summary>The moment that a record-current-time request marked.</summary>
    public TimeSpan? RecordedAt { get; set; }

    public long Serial { get; private set; }

    public long Count { get; private set; }

    public long Failed { get; private set; }

    public bool HasHeldRead => _heldRead is not null;

    public void Reset()
    {
        Supersede();
        Selection.End();
        RecordedAt = null;
    }

    public void Receive(ReadOnlySpan<byte> fragment, FrameHeader frame, bool isWhole, TimeSpan now)
    {
        var control = new ApplicationControl(fragment.IsEmpty ? default : fragment[0]);
        if (fragment.Length < RequestHeaderSize || !control.IsFirst || !control.IsLast || fragment[1] >= (int)FunctionCode.Response
            || (control.IsUnsolicited && fragment[1] != (int)FunctionCode.Confirm))
        {
            session.Station.Loggers.General.DroppedFragment(session.LogName);
            return;
        }

        var function = (FunctionCode)fragment[1];
        if (function == FunctionCode.Confirm)
        {
            if (!frame.IsBroadcast && fragment.Length == RequestHeaderSize)
            {
                Confirm(control, now);
            }

            return;
        }

        // Broadcasts often carry no running sequence, so two alike are two requests.
        var isRepeat = !frame.IsBroadcast && fragment.SequenceEqual(_lastRequest.Span);
        if (isRepeat && function != FunctionCode.Read)
        {
            if (!_lastReply.IsEmpty)
            {
                session.Send(_lastReply.Span, now);
            }

            return;
        }

        Supersede();
        session.Solicited.MakeWay(isRepeat);
        session.Unsolicited.MasterSpoke();
        if (frame.IsBroadcast)
        {
            session.Broadcast.Received(frame.Destination);
        }
        else
        {
            _lastRequest.Set(fragment);
        }

        Count++;
        Serve(
            new(session, session.Source, function, control.Sequence, frame.IsBroadcast, Serial, now),
            fragment[RequestHeaderSize..],
            isWhole);
    }

    public void ReleaseHeldRead(TimeSpan now)
    {
        if (_heldRead is { } request && !MustHoldReads())
        {
            _heldRead = null;
            Read(request, _heldObjects.Span, now);
        }
    }

    public void Reply(in Request request, Indications errors, ReadOnlySpan<byte> objects, TimeSpan now)
    {
        if (request.IsLatest && !request.IsSilent)
        {
            var reply = _lastReply.Resize(MasterSession.ResponseHeaderSize + objects.Length);
            objects.CopyTo(reply[MasterSession.ResponseHeaderSize..]);
            session.Solicited.SendSingle(reply, request.Sequence, errors, now);
        }

        Finished(request, errors);
    }

    private void Serve(in Request request, ReadOnlySpan<byte> objects, bool isWhole)
    {
        var now = request.ArrivedAt;
        var selected = Selection.Take(request, objects, session.Options.SelectTimeout);
        var errors = request.IsBroadcast && !RequestValidator.MayBeBroadcast(request.Function) ? Indications.FunctionNotSupported
            : isWhole ? RequestValidator.Check(session, request.Function, objects)
            : Indications.ParameterError;
        if (errors != Indications.None)
        {
            request.Reply(errors, now);
            return;
        }

        switch (request.Function)
        {
            case FunctionCode.Read when MustHoldReads():
                _heldRead = request;
                _heldObjects.Set(objects);
                session.Unsolicited.ReadIsWaiting(now);
                break;
            case FunctionCode.Read:
                Read(request, objects, now);
                break;
            case FunctionCode.Write:
                WriteFunction.Execute(request, objects);
                break;
            case >= FunctionCode.Select and <= FunctionCode.DirectOperateNoAck:
                ControlFunction.Execute(request, objects, selected);
                break;
            case >= FunctionCode.Freeze and <= FunctionCode.FreezeAtTimeNoAck:
                FreezeFunction.Execute(request, objects);
                break;
            case FunctionCode.ColdRestart or FunctionCode.WarmRestart:
                RestartFunction.Execute(request);
                break;
            case FunctionCode.EnableUnsolicited or FunctionCode.DisableUnsolicited:
                session.Unsolicited.Switch(request.Function, objects);
                request.Reply(Indications.None, now);
                break;
            case FunctionCode.AssignClass:
                request.Reply(AssignClassFunction.Execute(session, objects), now);
                break;
            default:
                TimeFunctions.Execute(request);
                break;
        }
    }

    private void Read(in Request request, ReadOnlySpan<byte> objects, TimeSpan now) =>
        Finished(request, session.Solicited.Read(request.Sequence, objects, now));

    private bool MustHoldReads() => session.Unsolicited.IsAwaitingConfirm || session.Station.Jobs.HoldsReads;

    private void Confirm(ApplicationControl control, TimeSpan now)
    {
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

    private void Supersede()
    {
        Serial++;
        _heldRead = null;
        _lastRequest.Clear();
        _lastReply.Clear();
    }

    private void Finished(in Request request, Indications errors)
    {
        var station = session.Station;
        if (errors != Indications.None)
        {
            Failed++;
            station.Loggers.General.RequestFailed(session.LogName, request.Function, errors);
        }

        if (station.Handlers.Request is { } handler)
        {
            station.Context.Notify(handler, new(request.Source, request.Function, errors, station.Clock.Elapsed - request.ArrivedAt));
        }
    }
}
