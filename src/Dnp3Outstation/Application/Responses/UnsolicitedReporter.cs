using System.Buffers;
using System.Buffers.Binary;
using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>Unsolicited reporting: the empty response after a restart, then events, with hold, confirm wait and retries.</summary>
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
            _isAnnounced |= !_isOutdated;
            EndWait();
        }
    }

    /// <summary>The link has delivered everything, or has given up, so the confirm wait starts.</summary>
    public void Delivered(TimeSpan at) => _confirm.Release(at);

    public void MasterSpoke() => _offline.Stop();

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
        else if (!(_isRetryDue = session.Solicited.IsBusy))
        {
            Retry(now);
        }
    }

    /// <summary>Starts a response, if one is due and the way is clear.</summary>
    public void Report(TimeSpan now)
    {
        var isQuiet = IsRunning(ref _restarting, now) | IsRunning(ref _offline, now);
        var waiting = Options.Enabled && !IsAwaitingConfirm
            ? session.Events.CountIn(_enabled) + (session.SecurityEvents?.CountIn(_enabled) ?? 0)
            : 0;
        if (waiting == 0)
        {
            _hold.Stop();
            _hasBacklog &= IsAwaitingConfirm;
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

    private static bool IsRunning(ref Deadline deadline, TimeSpan now)
    {
        if (deadline.HasPassed(now))
        {
            deadline.Stop();
        }

        return deadline.IsRunning;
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
        _hasBacklog &= !(tookAll && _isAnnounced);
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

    private void Send(TimeSpan now) =>
        _confirm.Start(session.Send(_fragment.Span, now), Options.ConfirmTimeout ?? Timeout.InfiniteTimeSpan);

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
