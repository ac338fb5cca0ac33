using System.Buffers.Binary;
using Dnp3Outstation.Events;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Application;

/// <summary>The conversation with one master: it stacks the layers, and holds what outlives a connection.</summary>
internal sealed class MasterSession
{
    public const int ResponseHeaderSize = 4;

    /// <summary>The response's header, and the largest object header and index before a first object.</summary>
    public const int ResponseOverhead = ResponseHeaderSize + 7;

    private readonly Reassembler _reassembler = new();
    private readonly Segmenter _segmenter;
    private readonly SessionTrace _trace;
    private bool _reassemblingBroadcast;

    public MasterSession(Station station, MasterOptions options, LinkAddress outstation)
    {
        (Station, Options, Name) = (station, options, options.Name!);
        LogName = PlainText.Escape(Name);
        _trace = new(station.Context, LogName);
        Link = new((ushort)outstation.Value, (ushort)options.Address.Value, options.Link, _trace);
        _segmenter = new(Link);
        Events = new(Name, options.Events, station.Context.Journal);
        Classes = new(Name, station.Context.Journal);
        Requests = new(this);
        Solicited = new(this);
        Unsolicited = new(this);
    }

    public Station Station { get; }

    public MasterOptions Options { get; private set; }

    public string Name { get; }

    public string LogName { get; }

    public LinkLayer Link { get; }

    public EventQueue Events { get; }

    public ClassAssignments Classes { get; }

    public RequestRouter Requests { get; }

    public SolicitedResponder Solicited { get; }

    public UnsolicitedReporter Unsolicited { get; }

    public BroadcastFlag Broadcast { get; } = new();

    public bool HasRestarted { get; set; } = true;

    /// <summary>Whether the master has sent a good frame on the present connection.</summary>
    public bool IsHeard { get; private set; }

    public TimeSpan? LastHeard { get; private set; }

    public RequestSource Source => new(Name, Link.Peer, Link.Connection!);

    public void Configure(MasterOptions options) => (Options, Link.Options) = (options, options.Link);

    /// <summary>Moves to another connection, or to none. Events and enabled classes survive; everything under way does not.</summary>
    public void Bind(Connection? connection, TimeSpan now, ushort? peer = null)
    {
        if (IsHeard)
        {
            IsHeard = false;
            Link.Connection!.MasterLeft();
            Station.Context.Notify(Station.Handlers.Connection, new(Source, IsConnected: false));
        }

        Link.Bind(connection, peer ?? (ushort)Options.Address.Value, now);
        _reassembler.Reset();
        Requests.Reset();
        Solicited.Abandon();
        Unsolicited.Interrupt();
    }

    public void Receive(Connection connection, FrameHeader header, ReadOnlySpan<byte> data, TimeSpan now)
    {
        _trace.FrameReceived(header, data);
        if (!IsHeard || Link.Connection != connection || Link.Peer != header.Source)
        {
            Join(connection, header.Source, now);
        }

        LastHeard = now;
        if (!Link.Receive(header, now))
        {
            return;
        }

        if (_reassemblingBroadcast != header.IsBroadcast)
        {
            _reassembler.Reset();
            _reassemblingBroadcast = header.IsBroadcast;
        }

        var result = _reassembler.Add(data, Options.MaxRequestSize, out var fragment);
        if (result is SegmentResult.Complete or SegmentResult.TooLong)
        {
            _trace.Fragment(SessionTrace.Received, Link.Address, fragment);
            Requests.Receive(fragment, header, isWhole: result == SegmentResult.Complete, now);
        }
        else if (result is not (SegmentResult.More or SegmentResult.Repeated))
        {
            Station.Loggers.General.DroppedSegment(LogName, result);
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

    public void ConfirmEvents()
    {
        List<StoredEvent>? removed = Station.Handlers.Confirm is null ? null : [];
        Events.Confirm(removed);
        if (removed is { Count: > 0 })
        {
            Station.Context.Notify(Station.Handlers.Confirm, new(Source, removed, Events.Count));
        }
    }

    public Indications IndicationsAt(TimeSpan now) => Events.Indications | Station.IndicationsAt(now)
        | (HasRestarted && Station.Options.ReportRestart ? Indications.DeviceRestart : Indications.None);

    /// <summary>Fills in the header of a response whose objects are in place.</summary>
    public void WriteHeader(Span<byte> fragment, ApplicationControl control, Indications errors, TimeSpan now)
    {
        var bits = errors | IndicationsAt(now) | Broadcast.Report(control);
        (fragment[0], fragment[1]) =
            (control.Value, (byte)(control.IsUnsolicited ? FunctionCode.UnsolicitedResponse : FunctionCode.Response));
        BinaryPrimitives.WriteUInt16LittleEndian(fragment[2..], (ushort)bits);
    }

    /// <summary>Sends a fragment, and returns the time by which it will have left.</summary>
    public TimeSpan Send(ReadOnlySpan<byte> fragment, TimeSpan now)
    {
        _trace.Fragment(SessionTrace.Sent, Link.Address, fragment);
        return _segmenter.Send(
            fragment, new ApplicationControl(fragment[0]).IsUnsolicited ? (ushort)Options.Address.Value : Link.Peer, now);
    }

    /// <summary>Does whatever is due, and returns when to come again.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        if (Link.Connection is not { } connection)
        {
            return Deadline.Never;
        }

        if (!Link.Tick(now))
        {
            Station.Loggers.General.KeepAliveFailed(LogName);
            Bind(connection.IsPermanent ? connection : null, now);
            connection.RetireIfUnused("the keep-alive went unanswered");
            return Tick(now);
        }

        Solicited.Tick(now);
        Unsolicited.Expire(now);
        Requests.ReleaseHeldRead(now);
        Unsolicited.Report(now);
        return Deadline.Earlier(Link.NextDeadline, Deadline.Earlier(Solicited.NextDeadline, Unsolicited.NextDeadline));
    }

    private void Join(Connection connection, ushort source, TimeSpan now)
    {
        var replaced = IsHeard && Link.Connection != connection ? Link.Connection : null;
        if (Link.Connection != connection || Link.Peer != source)
        {
            Bind(connection, now, source);
        }

        IsHeard = true;
        connection.MasterJoined();
        replaced?.RetireIfUnused("its master has connected anew");
        Station.Loggers.General.MasterJoined(LogName, Link.Address, connection.ChannelName);
        Station.Context.Notify(Station.Handlers.Connection, new(Source, IsConnected: true));
    }
}
