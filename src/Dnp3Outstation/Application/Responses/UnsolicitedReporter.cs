using System.Buffers;
using System.Buffers.Binary;
using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// Unsolicited reporting to one master. After a restart it sends the null unsolicited response until that is confirmed
/// (<see cref="_isAnnounced"/>). From then on it sends the events of the enabled classes.
/// <code>
/// State             Known by           Event                             Next
/// Restarting        _restarting runs   the restart delay ends            Idle
/// Idle                                 an event of an enabled class      Holding
/// Holding           _hold runs         the hold time or the hold count   Due
/// Due               _hasBacklog        no other response is under way    AwaitingConfirm
/// AwaitingConfirm   _confirm runs      its confirm                       Due if some events did not fit, or else Idle
/// AwaitingConfirm                      the timeout                       AwaitingConfirm after a retry, or Offline after the last
/// Offline           _offline runs      a request, or the delay ends      Idle
/// </code>
/// The null response is due without a hold, and is retried for ever. A retry waits for a solicited response to end. A held read, or a
/// change of points, makes the timeout end the wait instead. A new connection ends it at once, and so does disable unsolicited if it is for
/// events. The hold also runs while Restarting or Offline.
/// </summary>
internal sealed class UnsolicitedReporter(MasterSession session)
{
    private readonly EventWriter _events = new(session);
    private OctetBuffer _fragment;
    private LaneSet _enabled = InitialLanes(session.Options.Unsolicited);
    private Deadline _confirm;
    private Deadline _hold;
    private Deadline _offline;
    private Deadline _restarting;
    private bool _isAnnounced;
    private bool _hasBacklog;
    private bool _isRetryDue;

    // The response that awaits its confirm is from before a change of points. It is not repeated, and has announced nothing.
    private bool _isOutdated;
    private int _sequence = -1;
    private int _retries;

    public bool IsAwaitingConfirm => _confirm.IsRunning;

    /// <summary>Whether a new event could change what to do next.</summary>
    public bool WantsEvents => !_enabled.IsEmpty && !IsAwaitingConfirm && session.Paths.Reporting.Connection is not null;

    public TimeSpan NextDeadline =>
        _isRetryDue
            ? Deadline.Never
            : Deadline.Earlier(Deadline.Earlier(_confirm.At, _hold.At), Deadline.Earlier(_offline.At, _restarting.At));

    private UnsolicitedOptions Options => session.Options.Unsolicited;

    public void Switch(FunctionCode function, ReadOnlySpan<byte> objects)
    {
        foreach (var header in new ObjectReader(function, objects))
        {
            var lanes = _events.LanesFor(header, takeVariation: function == FunctionCode.EnableUnsolicited);
            _enabled = function == FunctionCode.EnableUnsolicited ? _enabled | lanes : _enabled - lanes;
        }

        // No retry may carry events that the master has just turned off.
        if (function == FunctionCode.DisableUnsolicited && _isAnnounced)
        {
            EndWait();
        }
    }

    public void Confirm(int sequence)
    {
        if (IsAwaitingConfirm && sequence == _sequence)
        {
            session.ConfirmEvents();
            if (!_isOutdated)
            {
                _isAnnounced = true;
            }

            EndWait();
        }
    }

    /// <summary>The link has delivered everything, or has given up, so the confirm wait starts.</summary>
    public void Delivered(TimeSpan at) => _confirm.Release(at);

    public void OnMasterRequest() => _offline.Stop();

    /// <summary>A read is held until the confirm or the timeout, so there must be a timeout.</summary>
    public void ReadIsWaiting(TimeSpan now)
    {
        if (!_isAnnounced && Options.ReadsOvertakeEmptyResponse)
        {
            EndWait();
        }
        else if (IsAwaitingConfirm && _confirm.At == Deadline.Never)
        {
            _confirm.Start(now, session.Options.ConfirmTimeout);
        }
    }

    /// <summary>The connection has changed: what was under way starts again.</summary>
    public void Interrupt()
    {
        EndWait();
        _offline.Stop();
    }

    public void Restart(TimeSpan now, TimeSpan delay)
    {
        Interrupt();
        StartOver();
        _restarting.Start(now, delay);
    }

    /// <summary>Unlike a restart, this still takes the confirm of a response under way, so that its events are not sent twice.</summary>
    /// <param name="startsOver">False if the master is shown no restart, and so would not enable its classes again.</param>
    public void PointsChanged(bool startsOver)
    {
        // Without a confirm timeout the wait might never end.
        if (Options.ConfirmTimeout is null)
        {
            EndWait();
        }

        _isOutdated = IsAwaitingConfirm;
        if (startsOver)
        {
            _offline.Stop();
            StartOver();
        }
    }

    /// <summary>Deals with a confirm that has not come.</summary>
    public void Expire(TimeSpan now)
    {
        if (!_confirm.HasPassed(now))
        {
            return;
        }

        if (session.Requests.HasHeldRead || !Options.Enabled || _isOutdated)
        {
            EndWait();
        }
        else if (_isAnnounced && _retries >= Options.Retries)
        {
            session.Station.Loggers.General.ConfirmTimedOut(session.LogName);
            EndWait();
            _offline.Start(now, Options.OfflineDelay ?? Timeout.InfiniteTimeSpan);
        }
        else if (session.Solicited.IsBusy)
        {
            _isRetryDue = true;
        }
        else
        {
            _isRetryDue = false;
            Retry(now);
        }
    }

    /// <summary>Starts a response, if one is due and the way is clear.</summary>
    public void Report(TimeSpan now)
    {
        StopIfPassed(ref _restarting, now);
        StopIfPassed(ref _offline, now);
        var isQuiet = _restarting.IsRunning || _offline.IsRunning;
        var waiting = Options.Enabled && !IsAwaitingConfirm
            ? session.Events.CountIn(_enabled) + (session.SecurityEvents?.CountIn(_enabled) ?? 0)
            : 0;
        if (waiting == 0)
        {
            _hold.Stop();
            if (!IsAwaitingConfirm)
            {
                _hasBacklog = false;
            }
        }
        else if (!_hasBacklog)
        {
            if (!_hold.IsRunning)
            {
                _hold.Start(now, Options.HoldTime + (Options.HoldJitter * Random.Shared.NextDouble()));
            }

            _hasBacklog = waiting >= Options.HoldCount || _hold.HasPassed(now);
        }

        if (_hasBacklog)
        {
            _hold.Stop();
        }

        var isClear = Options.Enabled && !isQuiet && !IsAwaitingConfirm && !session.Solicited.IsBusy && !session.Requests.HasHeldRead;
        if (isClear && (!_isAnnounced || _hasBacklog))
        {
            Start(now);
        }
    }

    private static LaneSet InitialLanes(UnsolicitedOptions options) =>
        options.InitialClasses.Aggregate(default(LaneSet), (lanes, initial) => lanes | LaneSet.Of(initial));

    private static void StopIfPassed(ref Deadline deadline, TimeSpan now)
    {
        if (deadline.HasPassed(now))
        {
            deadline.Stop();
        }
    }

    private void StartOver()
    {
        _isAnnounced = false;
        _enabled = InitialLanes(Options);
        _events.Reset();
    }

    private void Start(TimeSpan now)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(session.Options.MaxResponseSize);
        var writer = new FragmentWriter(buffer.AsSpan(MasterSession.ResponseHeaderSize..session.Options.MaxResponseSize));
        var lanes = _isAnnounced ? _enabled : default;
        session.Events.Select(lanes);
        session.SecurityEvents?.Select(lanes, int.MaxValue);
        var tookAll = _events.Write(ref writer);
        if (tookAll && _isAnnounced)
        {
            _hasBacklog = false;
        }
        _sequence = (_sequence + 1) & 0x0F;
        _retries = 0;
        session.WriteHeader(buffer, new(_sequence, confirm: true, unsolicited: true), Indications.None, now);
        _fragment.Set(buffer.AsSpan(0, MasterSession.ResponseHeaderSize + writer.Length));
        ArrayPool<byte>.Shared.Return(buffer);
        Send(now);
    }

    /// <summary>Events are repeated as they were. A null response whose indications have changed is replaced by a new one.</summary>
    private void Retry(TimeSpan now)
    {
        var sent = (Indications)BinaryPrimitives.ReadUInt16LittleEndian(_fragment.Span[2..]);
        if (!_isAnnounced && sent != (session.IndicationsAt(now) | session.Broadcast.Pending))
        {
            Start(now);
            return;
        }

        _retries++;
        Send(now);
    }

    private void Send(TimeSpan now)
    {
        var sentBy = session.Send(_fragment.Span, now);
        _confirm.Start(sentBy, Options.ConfirmTimeout ?? Timeout.InfiniteTimeSpan);
    }

    private void EndWait()
    {
        if (IsAwaitingConfirm)
        {
            _confirm.Stop();
            _isRetryDue = false;
            _isOutdated = false;
            session.ReleaseEvents();
        }
    }
}
