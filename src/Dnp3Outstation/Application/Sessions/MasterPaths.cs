using Dnp3Outstation.Link;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// A master's two paths, one by stream (TCP, TLS or a line) and one by UDP, which work side by side.
/// <para>
/// A path is without a connection, or has been offered one, or has heard the master on it. The master's first good frame on another
/// connection of the same kind replaces the old one, and breaks what was under way on that path. Only a change of UDP port breaks
/// nothing. A connection that closes, or whose keep-alives go unanswered, leaves its path without one.
/// </para>
/// </summary>
internal sealed class MasterPaths
{
    private readonly MasterSession _session;
    private readonly MasterPath _stream;
    private MasterPath? _datagrams;

    public MasterPaths(MasterSession session, ushort outstation, ILinkTrace trace)
    {
        _session = session;
        _stream = new(new(outstation, MasterAddress, session.Options.Link, trace));
        LastHeard = _stream;
        Reporting = _stream;
    }

    /// <summary>The path for unsolicited responses. It has a connection if any path has, and is heard if any is.</summary>
    public MasterPath Reporting { get; private set; }

    /// <summary>The path of the master's latest frame that was no broadcast.</summary>
    public MasterPath LastHeard { get; private set; }

    /// <summary>The outstation's link address.</summary>
    public ushort Address => _stream.Link.Address;

    public TimeSpan NextDeadline => Deadline.Earlier(NextDeadlineOf(_stream), NextDeadlineOf(_datagrams));

    private ushort MasterAddress => (ushort)_session.Options.Address.Value;

    public void Configure(ushort outstation, LinkOptions options)
    {
        foreach (var path in All())
        {
            path.Link.Address = outstation;
            path.Link.Options = options;
        }
    }

    /// <summary>How well a frame fits this master among several that are described alike, from 0 to 3.</summary>
    public int Affinity(Connection connection, ushort source)
    {
        if (Holds(_stream, connection) || Holds(_datagrams, connection))
        {
            return 3;
        }

        var involvesUdp = (connection.CarriesDatagrams && Knows(_stream)) || Knows(_datagrams);
        return involvesUdp ? 2 : Reporting.IsHeard ? 0 : 1;

        bool Knows(MasterPath? path) => path is { IsHeard: true } && path.LeadsTo(connection, source);
    }

    /// <summary>Takes a connection to send on before the master is heard, if there is none of its kind.</summary>
    public void Offer(Connection connection, TimeSpan now)
    {
        // A UDP sender is known only by what it sent, and that may be a broadcast or a frame for other addresses.
        if ((connection.IsPermanent || !connection.CarriesDatagrams) && PathFor(connection) is { Connection: null } path)
        {
            Bind(path, connection, MasterAddress, now);
            ChooseReporting(now);
        }
    }

    /// <summary>Notes a good frame that is no broadcast, and returns its path.</summary>
    public MasterPath Hear(Connection connection, ushort source, TimeSpan now)
    {
        var path = LastHeard;
        if (Holds(path, connection) && path.Link.Peer == source)
        {
            return path;
        }

        path = PathFor(connection);
        if (!Holds(path, connection) || path.Link.Peer != source)
        {
            Join(path, connection, source, now);
        }

        LastHeard = path;
        ChooseReporting(now);
        return path;
    }

    public void Drop(Func<Connection, bool> which, TimeSpan now)
    {
        foreach (var path in All())
        {
            if (path.Connection is { } connection && which(connection))
            {
                Bind(path, null, MasterAddress, now);
                ChooseReporting(now);
            }
        }
    }

    /// <summary>Drops connections, and closes those that only this master was using.</summary>
    public void Dismiss(Func<Connection, bool> which, string reason, TimeSpan now)
    {
        var used = All().Where(path => path.IsHeard).Select(path => path.Connection!).Where(which).ToList();
        Drop(which, now);
        used.ForEach(connection => connection.RetireIfUnused(reason));
    }

    public void Tick(TimeSpan now)
    {
        Tick(_stream, now);
        Tick(_datagrams, now);
    }

    private static bool Holds(MasterPath? path, Connection connection) => path is { IsHeard: true } && path.Connection == connection;

    private MasterPath[] All() => _datagrams is null ? [_stream] : [_stream, _datagrams];

    private MasterPath PathFor(Connection connection)
    {
        if (!connection.CarriesDatagrams)
        {
            return _stream;
        }

        _datagrams ??= new(new(Address, MasterAddress, _stream.Link.Options, _stream.Link.Trace));
        return _datagrams;
    }

    private bool IsInUse(MasterPath path) => path.IsHeard || path == Reporting;

    private TimeSpan NextDeadlineOf(MasterPath? path) => path is not null && IsInUse(path) ? path.Link.NextDeadline : Deadline.Never;

    private void Tick(MasterPath? path, TimeSpan now)
    {
        if (path?.Connection is not { } connection || !IsInUse(path) || path.Link.Tick(now))
        {
            return;
        }

        _session.Station.Loggers.General.KeepAliveFailed(_session.LogName);
        Bind(path, connection.IsPermanent ? connection : null, MasterAddress, now);
        connection.RetireIfUnused("the keep-alive went unanswered");
        ChooseReporting(now);
    }

    private void Join(MasterPath path, Connection connection, ushort source, TimeSpan now)
    {
        var replaced = path.IsHeard && path.Connection != connection ? path.Connection : null;
        if (path.LeadsTo(connection, source) && (connection.CarriesDatagrams || path.Connection == connection))
        {
            Leave(path);
            path.Link.MoveTo(connection);
        }
        else
        {
            Bind(path, connection, source, now);
        }

        path.IsHeard = true;
        connection.MasterJoined();
        replaced?.RetireIfUnused("its master has opened a new connection");
        _session.Station.Loggers.General.MasterJoined(_session.LogName, Address, connection.ChannelName);
        Notify(path, isConnected: true);
    }

    private void Leave(MasterPath path)
    {
        if (path.IsHeard)
        {
            path.IsHeard = false;
            path.Connection!.MasterLeft();
            Notify(path, isConnected: false);
        }
    }

    private void Bind(MasterPath path, Connection? connection, ushort peer, TimeSpan now)
    {
        Leave(path);
        path.Link.Bind(connection, peer, now);
        path.Reassembler.Reset();
        _session.Security?.PathBroke(path);
        if (path == _session.Requests.Path)
        {
            _session.Requests.Interrupt();
        }

        if (path == Reporting)
        {
            _session.Unsolicited.Interrupt();
        }
    }

    private void ChooseReporting(TimeSpan now)
    {
        var chosen = _datagrams switch
        {
            { Connection: null } or null => _stream,
            { IsHeard: false } => _stream.Connection is null ? _datagrams : _stream,
            _ when !_stream.IsHeard => _datagrams,

            // A line stays open when its master has left, so it shows nothing of where the master listens.
            _ => _stream.Connection!.IsPermanent ? LastHeard : _stream,
        };
        if (chosen == Reporting)
        {
            return;
        }

        if (!Reporting.IsHeard)
        {
            Reporting.Link.Bind(Reporting.Connection, MasterAddress, now);
        }

        Reporting = chosen;
        _session.Unsolicited.Interrupt();
    }

    private void Notify(MasterPath path, bool isConnected) => _session.Station.Context.Notify(
        _session.Station.Handlers.Connection, new(new(_session.Name, path.Link.Peer, path.Connection!), isConnected));
}
