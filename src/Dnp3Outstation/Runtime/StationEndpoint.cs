using Dnp3Outstation.Application;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// An outstation as its channels see it: it takes frames, and pairs its masters with the connections that come and go.
/// <para>
/// It delivers each frame at once, except in two cases. While it is suspended, its masters have no connections and frames are ignored. From
/// <see cref="Replace"/> until the last <see cref="Resume"/>, frames are held, and are then delivered in order.
/// </para>
/// </summary>
internal sealed class StationEndpoint(StationRunner runner, IEnumerable<Channel> channels)
{
    private const int MostHeld = 64;

    private readonly ChannelRouter[] _routers = [.. channels.Select(ChannelRouter.Of)];
    private bool _isSuspended;

    // Frames that came while a rebuilt station had no values yet. They wait here so that no channel's thread has to.
    private List<(Connection Connection, FrameHeader Header, byte[] Data)>? _held;
    private int _rebuilds;

    public StationRunner Runner => runner;

    /// <summary>The address that the routers know it by, which is the station's.</summary>
    public ushort Address { get; private set; } = runner.Station.Address;

    public long DamagedFrames => _routers.Sum(router => router.DamagedFrames);

    public bool IsObserved => runner.Station.Context.Traffic is not null;

    public bool IsSuspended
    {
        get => _isSuspended;
        set
        {
            using var turn = runner.Enter();
            _isSuspended = value;
            if (value)
            {
                Unbind(_ => true, turn.Now);
            }

            OfferAll(turn.Now);
        }
    }

    public async ValueTask AttachAsync(CancellationToken cancellationToken)
    {
        using (runner.Peek())
        {
            runner.Station.ClosePoints();
        }

        foreach (var router in _routers)
        {
            await router.AttachAsync(this, cancellationToken).ConfigureAwait(false);
        }

        using var turn = runner.Enter();
        OfferAll(turn.Now);
    }

    public async ValueTask DetachAsync(Job? spared)
    {
        foreach (var router in _routers)
        {
            await router.DetachAsync(this).ConfigureAwait(false);
        }

        using var turn = runner.Enter();
        Unbind(_ => true, turn.Now);
        runner.Station.Order.Abandon(turn.Now);
        runner.Station.Jobs.Abandon(turn.Now, spared);
        runner.Station.Forces?.EndAll("the outstation stops");
    }

    /// <summary>Returns false if the frame is from none of this outstation's masters.</summary>
    public bool Receive(Connection connection, FrameHeader header, ReadOnlySpan<byte> data)
    {
        using var turn = runner.Enter();
        if (_held is null)
        {
            return Deliver(connection, header, data, turn.Now);
        }

        if (_held.Count < MostHeld)
        {
            _held.Add((connection, header, data.ToArray()));
        }

        return true;
    }

    public void ChangeObservers(Func<TrafficObserver[], TrafficObserver[]> change)
    {
        using var turn = runner.Enter();
        var context = runner.Station.Context;
        var observers = change((context.Traffic as TrafficObservers)?.All ?? []);
        context.Traffic = observers.Length == 0 ? null : new TrafficObservers(observers, runner.Services.Time);
        Array.ForEach(_routers, router => router.UpdateObserved(this));
    }

    /// <summary>Shows the observers octets that reached no outstation.</summary>
    public void ShowDropped(Connection connection, TrafficKind kind, byte[] octets)
    {
        var traffic = runner.Station.Context.Traffic;
        traffic?.Add(TrafficDirection.Received, kind, octets, connection);
        traffic?.Deliver();
    }

    public void Opened(Connection connection)
    {
        using var turn = runner.Enter();
        if (!_isSuspended)
        {
            runner.Station.Offer(connection, turn.Now);
        }
    }

    public void Closed(Connection connection)
    {
        using var turn = runner.Enter();
        _held?.RemoveAll(frame => frame.Connection == connection);
        Unbind(bound => bound == connection, turn.Now);
        OfferAll(turn.Now);
    }

    /// <summary>Called during a turn.</summary>
    public void Readdress(LinkAddress address)
    {
        MoveTo((ushort)address.Value);
        foreach (var session in runner.Station.Sessions)
        {
            session.Paths.Configure((ushort)address.Value, session.Options.Link);
        }
    }

    /// <summary>
    /// Puts a new station in the old one's place, on the same connections. Frames then wait for <see cref="Resume"/>. Called during a turn.
    /// </summary>
    public void Replace(StationPlan plan, TimeSpan now)
    {
        var old = runner.Station;
        MoveTo((ushort)plan.Address.Value);
        Unbind(_ => true, now);
        old.Order.Abandon(now);
        old.Jobs.Abandon(now);
        old.Forces?.EndAll("the outstation is rebuilt");
        old.Context.History?.Restart(now);
        StoredState.Discard(old);
        old.Clock.Doubt();
        runner.Station = new(plan, old.Context);
        runner.Station.KeepValuesOf(old);
        plan.Points.Close();
        foreach (var session in runner.Station.Sessions)
        {
            if (Array.Find(old.Sessions, other => other.Name == session.Name) is { } earlier)
            {
                session.Requests.Continue(earlier.Requests);
            }
        }

        _held ??= [];
        _rebuilds++;
    }

    /// <summary>Ends a rebuild. After the last of those that overlap, the frames that waited are taken in order.</summary>
    public void Resume()
    {
        using (var turn = runner.Enter())
        {
            _rebuilds--;
            OfferAll(turn.Now);
        }

        while (TakeHeld())
        {
            // Each frame has a turn of its own, as it would have had.
        }
    }

    /// <summary>Offers the open connections to masters that have none. Called during a turn.</summary>
    public void OfferAll(TimeSpan now)
    {
        foreach (var router in _isSuspended ? [] : _routers.Where(router => router.Find(Address) == this))
        {
            foreach (var connection in router.Connections)
            {
                runner.Station.Offer(connection, now);
            }
        }
    }

    /// <summary>The addresses, for the log entry about a frame that matched none.</summary>
    public override string ToString() =>
        $"outstation {Address} with master " + string.Join(" or ", runner.Station.Sessions.Select(session =>
        (session.Options.AnswerAny ? "any" : $"{session.Options.Address}")
        + (session.Options.RemoteAddress is { } remote ? $" from {remote}" : "")
        + (session.Options.Channel is { } channel ? $" on {PlainText.Escape(channel)}" : "")));

    private bool TakeHeld()
    {
        using var turn = runner.Enter();
        if (_rebuilds > 0)
        {
            return false;
        }

        if (_held is not [var frame, ..])
        {
            _held = null;
            return false;
        }

        _held.RemoveAt(0);
        Deliver(frame.Connection, frame.Header, frame.Data, turn.Now);
        return true;
    }

    private bool Deliver(Connection connection, FrameHeader header, ReadOnlySpan<byte> data, TimeSpan now)
    {
        var station = runner.Station;
        var isDeaf = _isSuspended || connection.IsRetired || (header.IsBroadcast && !station.Options.AcceptBroadcasts);
        var session = isDeaf || (header.Destination == FrameHeader.SelfAddress && !station.Options.SelfAddress)
            ? null
            : station.SessionFor(header.Source, connection);
        station.Context.Traffic?.Add(
            TrafficDirection.Received,
            session is null ? TrafficKind.IgnoredFrame : TrafficKind.Frame,
            Frame.ToOctets(header, data),
            connection);
        if (session is null && station.Loggers.Traffic.IsEnabled(LogLevel.Trace))
        {
            SessionTrace.Dropped(station.Loggers.Traffic, TrafficKind.IgnoredFrame, Frame.ToOctets(header, data));
        }

        session?.Receive(connection, header, data, now);
        return isDeaf || session is not null;
    }

    private void MoveTo(ushort address)
    {
        Array.ForEach(_routers, router => router.RequireFree(address, this));
        Array.ForEach(_routers, router => router.Readdress(this, address));
        Address = address;
    }

    private void Unbind(Func<Connection, bool> which, TimeSpan now)
    {
        foreach (var session in runner.Station.Sessions)
        {
            session.Paths.Drop(which, now);
        }
    }
}
