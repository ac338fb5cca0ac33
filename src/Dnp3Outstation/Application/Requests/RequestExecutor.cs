using Dnp3Outstation.Application.Transfers;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>
/// The last stage: hands each valid request to its function when its turn comes, and reports how it ended.
/// <para>
/// It holds one read, or none. A read is held while an unsolicited response awaits its confirm, or a freeze has yet to take effect. It is
/// answered when that is over. A newer request or a broken path drops it.
/// </para>
/// </summary>
internal sealed class RequestExecutor(MasterSession session)
{
    private OctetBuffer _heldObjects;
    private Request? _heldRead;

    public long Failed { get; private set; }

    public bool HasHeldRead => _heldRead is not null;

    public void Start(in Request request, ReadOnlySpan<byte> objects, CommandStatus selected)
    {
        if (FileFunction.Concerns(request, objects))
        {
            FileFunction.Execute(request, objects);
        }
        else if (request.Function != FunctionCode.Read)
        {
            if (session.Station.Order.Add(request, objects))
            {
                Execute(request, objects, selected);
            }
        }
        else if (MustHoldReads())
        {
            _heldRead = request;
            _heldObjects.Set(objects);
            session.Unsolicited.ReadIsWaiting(request.StartedAt);
        }
        else
        {
            Read(request, objects, request.StartedAt);
        }
    }

    /// <summary>Executes anything but a read. The function calls <see cref="Request.Reply"/> once, at once or when its job ends.</summary>
    public void Execute(in Request request, ReadOnlySpan<byte> objects, CommandStatus selected)
    {
        switch (request.Function)
        {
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
                request.Reply(Indications.None, request.StartedAt);
                break;
            case FunctionCode.AssignClass:
                request.ReplyWhenStored(AssignClassFunction.Execute(session, objects), request.StartedAt);
                break;
            case FunctionCode.DelayMeasurement or FunctionCode.RecordCurrentTime:
                TimeFunctions.Execute(request);
                break;
            default:
                request.Reply(Indications.FunctionNotSupported, request.StartedAt);
                break;
        }
    }

    public void DropHeldRead() => _heldRead = null;

    public void ReleaseHeldRead(TimeSpan now)
    {
        if (_heldRead is { } request && !MustHoldReads())
        {
            _heldRead = null;
            Read(request, _heldObjects.Span, now);
        }
    }

    /// <summary>Counts, logs and announces the end of a request. The objects are those to name if it has failed.</summary>
    public void Finished(in Request request, Indications errors, ReadOnlySpan<byte> objects)
    {
        var station = session.Station;
        if (errors != Indications.None)
        {
            Failed++;
            if (station.Loggers.General.IsEnabled(LogLevel.Warning))
            {
                var named = RequestText.Objects(request.Function, objects);
                station.Loggers.General.RequestFailed(station.Address, session.LogName, request.Function, named, errors);
            }
        }

        if (station.HasRequestListeners)
        {
            Announce(station, new(request.Source, request.Function, errors, station.Clock.Elapsed - request.ArrivedAt));
        }
    }

    private static void Announce(Station station, in RequestNotice notice)
    {
        station.Context.Notify(station.Handlers.Request, notice);
        if (station.Handlers.InlineRequest is { } listener)
        {
            station.Context.Finished ??= FinishedRequests.Rent();
            station.Context.Finished.Add(listener, notice);
        }
    }

    private void Read(in Request request, ReadOnlySpan<byte> objects, TimeSpan now) =>
        Finished(request, session.Solicited.Read(request.Sequence, objects, now), objects);

    private bool MustHoldReads() =>
        session.Unsolicited.IsAwaitingConfirm || session.Station.Jobs.HoldsReads || session.Station.Order.HasWaiting;
}
