using Dnp3Outstation.Events;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>The protocol core of one outstation: its points, and a session for each master. One thread enters it at a time.</summary>
internal sealed partial class Station : IChangeSink
{
    private Class0Layout _class0;

    public Station(StationPlan plan, StationContext context)
    {
        Context = context;
        Handlers = plan.Handlers;
        Options = plan.Options;
        MasterDefaults = plan.MasterDefaults;
        HasRequestListeners = Handlers.Request is not null || Handlers.InlineRequest is not null;
        context.Journal.Follow(plan.Points);
        Database = new(plan.Points, context.Clock, this) { ChangedAt = context.History is null ? null : [] };
        Jobs = new(this);
        Local = new(this);
        Freezes = new(this);
        Counts = new(this);
        Sessions = Array.ConvertAll(plan.Masters, master => new MasterSession(this, master, plan.Address));
        Configure(plan.Options, context.Clock.Elapsed);
    }

    public StationContext Context { get; }

    public OutstationOptions Options { get; private set; }

    public HandlerSet Handlers { get; private set; }

    public bool HasRequestListeners { get; }

    public PointDatabase Database { get; private set; }

    public ReadOnlySpan<StaticRun> Class0Runs => _class0.RunsOf(this);

    /// <summary>Never empty. The array is replaced, never changed, so it can be read without the lock.</summary>
    public MasterSession[] Sessions { get; private set; }

    /// <summary>The options that a master starts from when it is added.</summary>
    public MasterOptions MasterDefaults { get; }

    public JobQueue Jobs { get; }

    public LocalMode Local { get; }

    public FreezeScheduler Freezes { get; }

    public StoredCounts Counts { get; }

    /// <summary>Null until an input is first forced.</summary>
    public ForcedInputs? Forces { get; set; }

    ICountMarkStore IChangeSink.CountMarks => Counts;

    public OutstationClock Clock => Context.Clock;

    public Loggers Loggers => Context.Loggers;

    public RequestOrder Order { get; } = new();

    public ushort Address => Sessions[0].Paths.Address;

    /// <summary>Set when an event may have to be sent unsolicited. Other updates need no tick.</summary>
    public bool NeedsTick { get; private set; }

    public Indications IndicationsAt(TimeSpan now) =>
        Context.Indications.Current | (Clock.NeedsTime(now) ? Indications.NeedTime : Indications.None)
        | (Local.IsOn ? Indications.LocalControl : Indications.None);

    public void Configure(OutstationOptions options, TimeSpan now)
    {
        Local.Watch(options.LocalSwitch);
        Options = options;
        Database.SetDefaults(options.SubsetLevel.Defaults());
        Clock.Zone = options.TimeZone;
        Clock.SyncPeriod = options.AcceptTimeWrites ? options.TimeSyncPeriod : null;
        Clock.Resolution = (long)options.TimeResolution.TotalMilliseconds;
        Clock.MarksUnsynchronized = options.MarkUnsynchronizedTimes;
        Freezes.SetLocal(options.FreezeSchedule, now);
    }

    public void RequireOwnPoints(UpdateBatch? batch)
    {
        if (batch is null || batch.IsAllOf(Database.Map))
        {
            return;
        }

        foreach (ref readonly var change in batch.Changes)
        {
            Own(change.Point);
        }

        foreach (var change in batch.State.Changes)
        {
            if (change.Point is { } point)
            {
                Own(point);
            }
        }
    }

    /// <summary>The point that the database keeps for a handle.</summary>
    public Point Own(Point handle) => Database.Map.TwinOf(handle) ?? throw NotDeclared(handle);

    /// <summary>Takes over the values of the points that a rebuild has left as they were: the application's, beside a module's.</summary>
    public void KeepValuesOf(Station old)
    {
        foreach (var point in old.Database.Map.Where(point => point.Handle.Map.IsAddition && Database.Map.TwinOf(point) is not null))
        {
            var table = old.Database[point.Type];
            var sample = table.Samples[point.Slot];
            var octets = table.Strings?[point.Slot];
            if (point is not OctetString || octets is not null)
            {
                Database.Apply([new(point.Handle, ChangeKind.Value, sample.Value, sample.Flags, sample.Time, UpdateMode.Initial, octets)]);
            }
        }
    }

    public void Apply(UpdateBatch batch)
    {
        RequireOwnPoints(batch);
        Database.Apply(batch.Changes);
        Context.Journal.Apply(batch.State);
    }

    /// <summary>
    /// The master that a frame is from: one with that address, the most closely described first, or else one that answers any.
    /// </summary>
    public MasterSession? SessionFor(ushort source, Connection connection)
    {
        MasterSession? best = null;
        var bestFit = 0;
        foreach (var session in Sessions)
        {
            var options = session.Options;
            var fit = options.Address.Value == source ? 32 : options.AnswerAny && source <= LinkAddress.MaxValue ? 16 : 0;
            if (fit == 0 || !options.Admits(connection))
            {
                continue;
            }

            // Among masters described alike, a connection keeps its own, UDP goes with its host, and others take a free one.
            fit += (options.RemoteAddress is null ? 0 : 8) + (options.Channel is null ? 0 : 4);
            fit += session.Paths.Affinity(connection, source);
            if (fit > bestFit || (fit == bestFit && session.LastHeard.GetValueOrDefault() < best!.LastHeard))
            {
                best = session;
                bestFit = fit;
            }
        }

        return best;
    }

    /// <summary>Lets masters that have no connection send on this one before they are heard, if it can only be theirs.</summary>
    public void Offer(Connection connection, TimeSpan now)
    {
        var admitted = Array.FindAll(Sessions, session => session.Options.Admits(connection));
        foreach (var session in admitted)
        {
            if (!connection.IsRetired && (connection.IsPermanent || admitted.Length == 1))
            {
                session.Paths.Offer(connection, now);
            }
        }
    }

    public void SetTime(Timestamp time, TimeSpan at)
    {
        Clock.Set(time, at);
        Context.Indications.ClearForAll(Indications.NeedTime);
    }

    /// <summary>Does whatever is due, and returns when to come again.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        do
        {
            Jobs.Tick(now);
        }
        while (Order.StartNext(now));

        var next = Deadline.Earlier(Freezes.Tick(now), Jobs.NextDeadline);
        next = Deadline.Earlier(next, Forces?.Tick(now) ?? Deadline.Never);
        next = Deadline.Earlier(next, Context.StoredReplies?.Tick(now) ?? Deadline.Never);
        foreach (var session in Sessions)
        {
            next = Deadline.Earlier(next, session.Tick(now));
        }

        NeedsTick = false;
        return next;
    }

    void IChangeSink.OnEvent(PointKind kind, int slot, EventClass eventClass, in Sample sample, byte[]? octets)
    {
        Context.Journal.LastEventId++;
        var item = new QueuedEvent { Id = Context.Journal.LastEventId, Sample = sample, Slot = slot, Octets = octets };
        Context.History?.AddEvent(this, kind, slot, eventClass, sample);
        foreach (var session in Sessions)
        {
            NeedsTick |= session.AddEvent(kind, eventClass, item);
        }
    }

    void IChangeSink.OnFrozen(PointKind kind, in Sample sample) => StoredState.SaveFrozen(this, kind, sample);

    private static ArgumentException NotDeclared(Point handle) =>
        new($"{handle} was not declared for this outstation, or not since it was last rebuilt, or it has been removed.");
}
