using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>The settings that TCP server and TCP client channels share.</summary>
public abstract record TcpOptions
{
    private const int KernelSendBuffer = 64 * 1024;

    private protected TcpOptions()
    {
    }

    /// <summary>The channel's name. By default it is made from the address.</summary>
    public string? Name { get; init; }

    /// <summary>TLS for every connection. Null, the default, is plain TCP.</summary>
    public TlsOptions? Tls { get; init; }

    /// <summary>
    /// The idle time after which TCP keep-alive probes are sent, in whole seconds. A peer that does not answer is dropped after about the
    /// same time again. Thirty seconds by default; zero sends no probes.
    /// </summary>
    public TimeSpan KeepAlive { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The size limit of the send queue. If a master stops reading and the queue fills, its connection is closed. 256 KiB by default.
    /// </summary>
    public int MaxQueuedOctets { get; init; } = OutputQueue.DefaultLimit;

    /// <summary>Lets tests on Linux take the path of the other systems.</summary>
    internal bool PortableSockets { get; init; }

    internal string Scheme => Tls is null ? "tcp" : "tls";

    internal virtual void Validate()
    {
        OutputQueue.CheckLimit(MaxQueuedOctets);
        if (KeepAlive != TimeSpan.Zero)
        {
            Setting.InRange(nameof(KeepAlive), KeepAlive, TimeSpan.FromSeconds(1), TimeSpan.FromHours(9));
        }
    }

    /// <summary>Refuses other TLS settings that a channel with these cannot take while it runs.</summary>
    internal void RequireReplaceable(TlsOptions tls, bool listening)
    {
        ArgumentNullException.ThrowIfNull(tls);
        if (Tls is null)
        {
            throw new InvalidOperationException("A channel that was made without TLS cannot be given it. Make another channel.");
        }

        tls.Validate(listening);
        Setting.Require(
            !listening || tls.MaxHandshakes == Tls.MaxHandshakes, "Tls.MaxHandshakes", tls.MaxHandshakes, $"{Tls.MaxHandshakes} as before");
    }

    internal ChannelRun StartRun(string name, ChannelContext context) =>
        new(name, context, Tls is null && !PortableSockets ? SocketPoller.Acquire() : null);

    internal void Configure(Socket socket)
    {
        socket.NoDelay = true;

        // Left alone, the kernel would queue megabytes for a master that does not read.
        socket.SendBufferSize = KernelSendBuffer;
        if (KeepAlive != TimeSpan.Zero)
        {
            TcpKeepAlive.OfSystem().Apply(socket, KeepAlive);
        }
    }

    internal ChannelConnection PlainConnection(ChannelRun run, Socket socket, IPEndPoint peer)
    {
        socket.Blocking = run.Poller is null;
        return run.Poller is { } poller
            ? new PolledConnection(run, poller, socket, peer, MaxQueuedOctets)
            : new StreamConnection(run, new NetworkStream(socket, ownsSocket: true), peer, MaxQueuedOctets);
    }
}

/// <summary>The settings of a <see cref="TcpServerChannel"/>.</summary>
public sealed record TcpServerOptions : TcpOptions
{
    /// <summary>Who may connect. Null, the default, allows everyone.</summary>
    public AllowList? Allow { get; init; }

    /// <summary>
    /// The maximum number of open connections, 16 by default. At the limit, a new connection replaces one on which no master is active. If
    /// there is none, it is refused. Allow one more than there are masters, so that a master can replace its own dead connection.
    /// </summary>
    public int MaxConnections { get; init; } = 16;

    /// <summary>Accepts only IPv6 on a channel that listens on <c>[::]</c>, which otherwise serves IPv4 too.</summary>
    public bool IPv6Only { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Setting.InRange(nameof(MaxConnections), MaxConnections, 1, 10_000);
        Tls?.Validate(listening: true);
    }
}

/// <summary>The settings of a <see cref="TcpClientChannel"/>.</summary>
public sealed record TcpClientOptions : TcpOptions
{
    /// <summary>The delay between connection attempts.</summary>
    public Backoff Backoff { get; init; } = new();

    /// <summary>The connection timeout, for each of the host's IP addresses. Ten seconds by default.</summary>
    public TimeSpan ConnectTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>The local IP address to connect from. By default the system chooses.</summary>
    public IPAddress? LocalAddress { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Backoff.Validate();
        Setting.Timer(nameof(ConnectTimeout), ConnectTimeout);
        Tls?.Validate(listening: false);
    }
}
