using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Listens for masters on a TCP port, with or without TLS.</summary>
public sealed class TcpServerChannel : Channel
{
    private readonly IPEndPoint _endPoint;
    private ChannelRun? _run;

    /// <summary>Listens on <c>HOST:PORT</c>. HOST is an IP address (IPv6 in brackets), <c>localhost</c>, or <c>*</c> for all.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public TcpServerChannel(string address, TcpServerOptions? options = null)
        : this(NetworkAddress.ParseLocal(address), options)
    {
    }

    /// <summary>Listens on an end point. Port 0 takes a free port.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public TcpServerChannel(IPEndPoint endPoint, TcpServerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endPoint);
        Options = options ?? new();
        Options.Validate();
        LocalEndPoint = _endPoint = endPoint;
    }

    /// <inheritdoc/>
    public override string Name => Options.Name ?? $"{Options.Scheme} {_endPoint}";

    /// <summary>The channel's settings.</summary>
    public TcpServerOptions Options { get; }

    /// <summary>Where the channel listens. Once it has opened, this has the port that was taken for port 0.</summary>
    public IPEndPoint LocalEndPoint { get; private set; }

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var tls = Options.Tls is null ? null : new TlsSecurity(Options.Tls);
        var socket = NetworkAddress.Bind(_endPoint, ProtocolType.Tcp, Options.IPv6Only);
        LocalEndPoint = (IPEndPoint)socket.LocalEndPoint!;
        _run = Options.StartRun(Name, context);
        _run.Start(new TcpAcceptor(_run, socket, Options, tls).AcceptAsync);
        return ValueTask.CompletedTask;
    }

    internal override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;
}
