using System.Buffers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// Sends the response to a request, a fragment at a time, and waits for the confirms.
/// <code>
/// State             Known by        Event         What happens
/// Idle              no timer runs   a request     the first fragment is sent
/// AwaitingConfirm   _confirm runs   its confirm   Idle after the last fragment; else Pausing if paced, or the next is sent
/// AwaitingConfirm                   the timeout   Idle, and the events stay queued
/// Pausing           _pause runs     its end       the next fragment is sent
/// </code>
/// A fragment that asks for a confirm leads to AwaitingConfirm. One that does not leads to Idle if it is the last, and else to Pausing. A
/// new request or a broken path abandons the response in any state.
/// </summary>
internal sealed class SolicitedResponder(MasterSession session)
{
    private readonly ReadPlan _plan = new(session);
    private readonly EventWriter _events = new(session);
    private Deadline _confirm;
    private Deadline _pause;
    private int _sequence;
    private Indications _errors;
    private bool _isReading;
    private bool _isLast;

    // The answers to a read and to its repeat share a sequence, so a confirm may mean either. While the first is unconfirmed, the
    // second must therefore hold nothing more that the confirm would use up: no other event, delta count or news of an overflow.
    // It asks for a confirm even if it is empty, since only a confirm or another request ends the doubt.
    private (long LastEventId, long Lost)? _firstAnswer;

    public bool IsBusy => _confirm.IsRunning || _pause.IsRunning;

    public TimeSpan NextDeadline => Deadline.Earlier(_confirm.At, _pause.At);

    /// <summary>Abandons the response under way for a new request, or for a repeat of the last read.</summary>
    public void MakeWay(bool isRepeat)
    {
        Abandon();
        if (!isRepeat)
        {
            _firstAnswer = null;
        }
    }

    /// <summary>Sends the answer to anything but a read. Its objects are in place behind room for the header.</summary>
    public void SendSingle(Span<byte> fragment, int sequence, Indications errors, TimeSpan now)
    {
        _sequence = sequence;
        _isLast = true;
        Send(fragment, new(sequence, confirm: session.Broadcast.NeedsConfirm), errors, now);
    }

    /// <summary>Starts the answer to a valid read, and returns its errors.</summary>
    public Indications Read(int sequence, ReadOnlySpan<byte> objects, TimeSpan now)
    {
        _sequence = sequence;
        _isReading = true;
        _events.Reset();
        _plan.RepeatsDeltas = _firstAnswer is not null;
        _errors = new ReadPlanner(session, _plan, _events).Plan(objects, now);
        if (_plan.ObjectCount > session.Station.Options.MaxObjectsPerResponse)
        {
            Refuse();
        }

        var first = _firstAnswer ?? (session.Station.Context.LastEventId, session.Events.Lost);
        session.Events.DeselectAfter(first.LastEventId);
        SendFragment(isFirst: true, now);
        if (_firstAnswer is null)
        {
            session.Events.MarkOffered();
            session.SecurityEvents?.MarkOffered();
        }
        else if (first.Lost != session.Events.Lost)
        {
            session.Events.KeepOverflow();
        }

        _firstAnswer = _confirm.IsRunning ? first : null;
        return _errors;
    }

    public void Confirm(int sequence, TimeSpan now)
    {
        if (!_confirm.IsRunning || sequence != _sequence)
        {
            return;
        }

        _confirm.Stop();
        _firstAnswer = null;
        if (_isReading)
        {
            session.ConfirmEvents();
            _plan.CommitDeltas();
        }

        if (_isLast)
        {
            Abandon();
        }
        else if (session.Options.MultiFragment == MultiFragment.Paced)
        {
            _pause.Start(now, session.Options.FragmentInterval);
        }
        else
        {
            SendFragment(isFirst: false, now);
        }
    }

    /// <summary>The link has delivered everything, or has given up, so a wait that depended on that starts.</summary>
    public void Delivered(TimeSpan at)
    {
        _confirm.Release(at);
        _pause.Release(at);
    }

    public void Tick(TimeSpan now)
    {
        if (_confirm.HasPassed(now))
        {
            session.Station.Loggers.General.ConfirmTimedOut(session.LogName);
            Abandon();
        }

        while (_pause.HasPassed(now))
        {
            _pause.Stop();
            SendFragment(isFirst: false, now);
        }
    }

    public void Follow(PointMoves moves) => _plan.Follow(moves);

    /// <summary>Ends the response, and frees its events for sending again.</summary>
    public void Abandon()
    {
        _confirm.Stop();
        _pause.Stop();
        if (_isReading)
        {
            _isReading = false;
            _plan.Clear();
            session.ReleaseEvents();
        }
    }

    private void SendFragment(bool isFirst, TimeSpan now)
    {
        var options = session.Options;
        var buffer = ArrayPool<byte>.Shared.Rent(options.MaxResponseSize);
        var writer = new FragmentWriter(buffer.AsSpan(MasterSession.ResponseHeaderSize..options.MaxResponseSize));
        var eventsDone = _events.Write(ref writer, offeredOnly: isFirst && _firstAnswer is not null);
        var hasEvents = writer.Length > 0;
        _isLast = eventsDone && new StaticWriter(session.Station.Options, _plan).Write(ref writer, ref _errors);
        var length = writer.Length;
        if (options.MultiFragment == MultiFragment.Never && _plan.Items.IsEmpty)
        {
            // A refusal would leave a backlog unread for ever. The class bits ask for the rest.
            _isLast = true;
        }
        else if (!_isLast && options.MultiFragment == MultiFragment.Never)
        {
            Refuse();
            _isLast = true;
            hasEvents = false;
            length = 0;
        }
        else if (!_isLast && isFirst)
        {
            _plan.Snapshot();
        }

        if (!isFirst)
        {
            _sequence = (_sequence + 1) & 0x0F;
        }

        var wantsConfirm = hasEvents || _plan.HasDeltas || session.Broadcast.NeedsConfirm || _firstAnswer is not null
            || (!_isLast && options.MultiFragment == MultiFragment.Confirmed);
        var sentBy =
            Send(buffer.AsSpan(0, MasterSession.ResponseHeaderSize + length), new(_sequence, isFirst, _isLast, wantsConfirm), _errors, now);
        ArrayPool<byte>.Shared.Return(buffer);
        if (!wantsConfirm && _isLast)
        {
            Abandon();
        }
        else if (!wantsConfirm)
        {
            _pause.Start(sentBy, options.FragmentInterval);
        }
    }

    private TimeSpan Send(Span<byte> fragment, ApplicationControl control, Indications errors, TimeSpan now)
    {
        session.WriteHeader(fragment, control, errors, now);
        var sentBy = session.Send(fragment, now);
        if (control.WantsConfirm)
        {
            _confirm.Start(sentBy, session.Options.ConfirmTimeout);
        }

        return sentBy;
    }

    private void Refuse()
    {
        _plan.Clear();
        session.ReleaseEvents();
        _errors |= Indications.ParameterError;
    }
}
