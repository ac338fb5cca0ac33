using System.Buffers.Binary;
using Dnp3Outstation.Application.Security;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;
using Dnp3Outstation.Timing;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Application;

/// <summary>
/// The conversation with one master, which outlives its connections. What the master sends passes these stages in order, and a stage
/// changes nothing until its turn:
/// <list type="number">
/// <item>The link and reassembly, whose state belongs to a <see cref="MasterPath"/>, or for broadcasts to a receiver of their own.</item>
/// <item>The <see cref="Authenticator"/>, if this master has one, which has each whole fragment before the conversation does.</item>
/// <item>The test for a repeat, validation and execution, in <see cref="RequestRouter"/>.</item>
/// </list>
/// </summary>
internal sealed class MasterSession
{
    public const int ResponseHeaderSize = 4;

    /// <summary>The response's header, and the largest object header and index before a first object.</summary>
    public const int ResponseOverhead = ResponseHeaderSize + 7;

    private readonly SessionTrace _trace;
    private BroadcastReceiver? _broadcasts;

    public MasterSession(Station station, MasterOptions options, LinkAddress outstation)
    {
        Station = station;
        Options = options;
        Name = options.Name!;
        LogName = PlainText.Escape(Name);
        _trace = new(station.Context, LogName);
        Paths = new(this, (ushort)outstation.Value, _trace);
        Events = new(Name, options.Events, station.Context.Journal);
        Classes = new(Name, station.Context.Journal);
        Requests = new(this);
        Solicited = new(this);
        Unsolicited = new(this);
        Security = options.Authentication is { } authentication ? new(this, authentication) : null;
    }

    public Station Station { get; }

    public MasterOptions Options { get; private set; }

    public string Name { get; }

    public string LogName { get; }

    public MasterPaths Paths { get; }

    public EventQueue Events { get; }

    public ClassAssignments Classes { get; }

    public RequestRouter Requests { get; }

    public SolicitedResponder Solicited { get; }

    public UnsolicitedReporter Unsolicited { get; }

    /// <summary>Null for a master without Secure Authentication.</summary>
    public Authenticator? Security { get; private set; }

    public SecurityEvents? SecurityEvents => Security?.Statistics.Events;

    public BroadcastFlag Broadcast { get; } = new();

    public bool HasRestarted { get; set; } = true;

    /// <summary>A connection on which the master has sent a good frame, or null. Of two, the one for unsolicited responses.</summary>
    public Connection? HeardOn => Paths.Reporting.IsHeard ? Paths.Reporting.Connection : null;

    public TimeSpan? LastHeard { get; private set; }

    public void Configure(MasterOptions options)
    {
        Options = options;
        if (options.Authentication != Security?.Options)
        {
            // Nothing that the old settings let through may be continued under the new.
            Requests.Selection.End();
            Security = options.Authentication is { } authentication ? new(this, authentication) : null;
        }

        Paths.Configure(Paths.Address, options.Link);
    }

    public void Receive(Connection connection, FrameHeader header, ReadOnlySpan<byte> data, TimeSpan now)
    {
        _trace.FrameReceived(header, data);
        if (header.IsBroadcast)
        {
            _broadcasts ??= new();
            if (_broadcasts.Receive(header, data, Options.RetryWindow, now))
            {
                Reassemble(_broadcasts.Reassembler, data, new(null, connection, header, now, IsWhole: true));
            }

            return;
        }

        var path = Paths.Hear(connection, header.Source, now);
        LastHeard = now;
        if (path.Link.Receive(header, now))
        {
            Reassemble(path.Reassembler, data, new(path, connection, header, now, IsWhole: true));
        }
    }

    /// <summary>Queues an event if this master has a class for it, and returns whether it may have to be sent unsolicited.</summary>
    public bool AddEvent(PointKind kind, EventClass declared, in QueuedEvent item)
    {
        var eventClass = Classes.ClassOf(kind, item.Slot, declared);
        if (eventClass == EventClass.None)
        {
            return false;
        }

        var hadOverflowed = Events.HasOverflowed;
        Events.Add(kind, eventClass, item, EventVariation(kind));
        if (Events.HasOverflowed && !hadOverflowed)
        {
            Station.Loggers.General.Overflow(LogName);
        }

        return Unsolicited.WantsEvents;
    }

    /// <summary>This master's default variation for a type's events, or 0 for each point's own.</summary>
    public byte EventVariation(PointKind kind) =>
        Classes.VariationOf(kind) is not 0 and var assigned ? assigned : Options.DefaultVariation(kind.EventGroup);

    /// <summary>Frees the events that were selected or sent, to be sent again.</summary>
    public void ReleaseEvents()
    {
        Events.Release();
        SecurityEvents?.Release();
    }

    public void ConfirmEvents()
    {
        SecurityEvents?.Confirm();
        List<StoredEvent>? removed = Station.Handlers.Confirm is null ? null : [];
        Events.Confirm(removed);
        if (removed is { Count: > 0 })
        {
            var path = Paths.LastHeard;
            Station.Context.Notify(Station.Handlers.Confirm, new(new(Name, path.Link.Peer, path.Connection!), removed, Events.Count));
        }
    }

    public Indications IndicationsAt(TimeSpan now) => Events.Indications | Station.IndicationsAt(now)
        | (SecurityEvents?.Indications ?? Indications.None)
        | (HasRestarted && Station.Options.ReportRestart ? Indications.DeviceRestart : Indications.None);

    /// <summary>Fills in the header of a response whose objects are in place.</summary>
    public void WriteHeader(Span<byte> fragment, ApplicationControl control, Indications errors, TimeSpan now)
    {
        var broadcast = Broadcast.Report(control);
        var bits = errors | IndicationsAt(now) | broadcast;
        fragment[0] = control.Value;
        fragment[1] = (byte)(control.IsUnsolicited ? FunctionCode.UnsolicitedResponse : FunctionCode.Response);
        BinaryPrimitives.WriteUInt16LittleEndian(fragment[2..], (ushort)bits);
    }

    /// <summary>Sends a response on its path. Returns when its timers start, as <see cref="Segmenter.Send"/> does.</summary>
    public TimeSpan Send(ReadOnlySpan<byte> fragment, TimeSpan now) =>
        Send(fragment, new ApplicationControl(fragment[0]).IsUnsolicited ? Paths.Reporting : Requests.Path!, now);

    public TimeSpan Send(ReadOnlySpan<byte> fragment, MasterPath path, TimeSpan now)
    {
        _trace.Fragment(SessionTrace.Sent, Paths.Address, fragment);
        Security?.Statistics.Count(SecurityStatistic.MessagesSent);
        return path.Send(fragment, new ApplicationControl(fragment[0]).IsUnsolicited ? (ushort)Options.Address.Value : path.Link.Peer, now);
    }

    /// <summary>Does whatever is due, and returns when to come again.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        Paths.Tick(now);
        if (Paths.Reporting.Connection is null)
        {
            return Deadline.Never;
        }

        if (Requests.Path?.Link.DeliveredBy(now) is { } answered)
        {
            Solicited.Delivered(answered);
        }

        if (Paths.Reporting.Link.DeliveredBy(now) is { } reported)
        {
            Unsolicited.Delivered(reported);
        }

        Security?.Tick(now);
        Solicited.Tick(now);
        Unsolicited.Expire(now);
        Requests.ReleaseHeldRead(now);
        Unsolicited.Report(now);
        var next = Deadline.Earlier(Paths.NextDeadline, Deadline.Earlier(Solicited.NextDeadline, Unsolicited.NextDeadline));
        return Security is null ? next : Deadline.Earlier(next, Security.NextDeadline);
    }

    private void Reassemble(Reassembler reassembler, ReadOnlySpan<byte> segment, in Arrival arrival)
    {
        var result = reassembler.Add(segment, Options.MaxRequestSize, out var fragment);
        if (result == SegmentResult.Complete)
        {
            Accept(fragment, arrival);
        }
        else if (result == SegmentResult.TooLong)
        {
            Accept(fragment, arrival with { IsWhole = false });
        }
        else if (result is not (SegmentResult.More or SegmentResult.Repeated))
        {
            Station.Loggers.General.DroppedSegment(LogName, result);
        }
    }

    // A fragment that authentication holds back or answers itself has touched neither the selection, nor the memory of the last
    // request, nor a response under way.
    private void Accept(ReadOnlySpan<byte> fragment, in Arrival arrival)
    {
        _trace.Fragment(SessionTrace.Received, Paths.Address, fragment);
        if (Security is null)
        {
            Requests.Receive(fragment, arrival, arrival.At);
        }
        else
        {
            Security.Receive(fragment, arrival);
        }
    }
}
