using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.TestKit;

/// <summary>A channel with no I/O: what a test sends is handled before the call returns.</summary>
public sealed class MemoryChannel(string name = "memory") : Channel
{
    private readonly List<MemoryConnection> _connections = [];
    private ChannelContext? _context;

    public override string Name => name;

    /// <summary>Opens a connection: like a socket, or when permanent like a serial line.</summary>
    public MemoryConnection Connect(string remoteAddress = "127.0.0.1", bool permanent = false) =>
        Accept(new(name, permanent ? null : NewPort(remoteAddress)));

    /// <summary>Opens a connection like that of a UDP sender, from a port that has not been used before.</summary>
    public MemoryConnection ConnectUdp(string remoteAddress = "127.0.0.1") => Accept(new(name, NewPort(remoteAddress), isUdp: true));

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        _context = context;
        return default;
    }

    internal override ValueTask CloseAsync()
    {
        _context = null;
        _connections.ForEach(connection => connection.Drop());
        return default;
    }

    private IPEndPoint NewPort(string address) => new(IPAddress.Parse(address), 50000 + _connections.Count);

    private MemoryConnection Accept(MemoryConnection connection)
    {
        _connections.Add(connection);
        connection.Receiver = (_context ?? throw new InvalidOperationException("The channel is not open.")).Accept(connection);
        return connection;
    }
}

public sealed class MemoryConnection(string channelName, IPEndPoint? remote, bool isUdp = false) : Connection
{
    private readonly List<byte> _sent = [];

    public override string ChannelName => channelName;

    public override IPEndPoint? RemoteEndPoint => remote;

    /// <summary>Why the outstation closed the connection, or null while it has not.</summary>
    public string? CloseReason { get; private set; }

    /// <summary>What the application was given, once the connection has been handed over.</summary>
    public MemoryStream? HandedOver { get; private set; }

    /// <summary>Makes the line slow, for timeouts that must start after sending.</summary>
    public TimeSpan TimePerOctet { get; set; }

    /// <summary>How many writes the outstation has made.</summary>
    public int Writes { get; private set; }

    internal IReceiver? Receiver { get; set; }

    internal override bool IsPermanent => remote is null;

    internal override bool CarriesDatagrams => isUdp;

    public void Write(ReadOnlySpan<byte> octets) => Receiver?.Receive(octets);

    public void FallSilent() => Receiver?.EndOfBurst();

    /// <summary>Closes the connection from the master's side.</summary>
    public void Drop()
    {
        var receiver = Receiver;
        Receiver = null;
        receiver?.Closed();
    }

    /// <summary>The next frame that the outstation has sent, or null.</summary>
    public WireFrame? TakeFrame()
    {
        lock (_sent)
        {
            return WireFrame.Take(_sent);
        }
    }

    public override ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default)
    {
        Drop();
        return new(HandedOver = new());
    }

    internal override void Send(ReadOnlySpan<byte> frames)
    {
        lock (_sent)
        {
            _sent.AddRange(frames);
            Writes++;
        }
    }

    internal override void Close(string reason) => CloseReason = reason;

    internal override TimeSpan TimeToSend(int octets) => TimePerOctet * octets;
}
