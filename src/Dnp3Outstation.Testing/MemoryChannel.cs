using System.Net;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Testing;

/// <summary>A channel with no I/O: what a test sends is handled before the call returns.</summary>
/// <param name="name">The channel's name, by which a master's options can be tied to it.</param>
public sealed class MemoryChannel(string name = "memory") : Channel
{
    private const int FirstPort = 50000, Ports = 10000;

    private readonly List<MemoryConnection> _connections = [];
    private ChannelContext? _context;
    private int _opened;

    /// <inheritdoc/>
    public override string Name => name;

    /// <summary>Opens a connection, as a master that connects over TCP would.</summary>
    /// <param name="remoteAddress">The IP address that the master seems to come from.</param>
    /// <param name="permanent">True for a serial line instead, which has no IP address and is never closed for a newer one.</param>
    /// <exception cref="InvalidOperationException">No outstation on this channel is running.</exception>
    public MemoryConnection Connect(string remoteAddress = "127.0.0.1", bool permanent = false) =>
        Accept(new(name, permanent ? null : NewPort(remoteAddress), isUdp: false));

    /// <summary>Opens a connection like that of a master that sends UDP datagrams from a new port.</summary>
    /// <param name="remoteAddress">The IP address that the master seems to come from.</param>
    /// <exception cref="InvalidOperationException">No outstation on this channel is running.</exception>
    public MemoryConnection ConnectUdp(string remoteAddress = "127.0.0.1") => Accept(new(name, NewPort(remoteAddress), isUdp: true));

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        _context = context;
        return default;
    }

    internal override ValueTask CloseAsync()
    {
        _context = null;
        MemoryConnection[] connections;
        lock (_connections)
        {
            connections = [.. _connections];
            _connections.Clear();
        }

        Array.ForEach(connections, connection => connection.Drop());
        return default;
    }

    private IPEndPoint NewPort(string address) =>
        new(IPAddress.Parse(address), FirstPort + ((Interlocked.Increment(ref _opened) - 1) % Ports));

    private MemoryConnection Accept(MemoryConnection connection)
    {
        var context = _context ?? throw new InvalidOperationException("The channel is not open. Start its outstation first.");
        lock (_connections)
        {
            _connections.Add(connection);
        }

        connection.Attach(context.Accept(connection));
        return connection;
    }
}
