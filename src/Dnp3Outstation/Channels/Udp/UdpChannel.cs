using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Serves masters on a UDP port. Each sender counts as a connection, and a datagram holds whole frames.</summary>
public sealed class UdpChannel : Channel
{
    private readonly IPEndPoint _endPoint;
    private readonly Admission _admission;
    private ChannelRun? _run;

    /// <summary>Receives on <c>HOST:PORT</c>, written as for a <see cref="TcpServerChannel"/>.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public UdpChannel(string address, UdpOptions? options = null)
        : this(NetworkAddress.ParseLocal(address), options)
    {
    }

    /// <summary>Receives on an end point. Port 0 takes a free port.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public UdpChannel(IPEndPoint endPoint, UdpOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endPoint);
        _endPoint = endPoint;
        LocalEndPoint = endPoint;
        Options = options ?? new();
        Options.Validate(endPoint);
        _admission = new(AdmissionRules.Of(Options.Allow, tls: null));
    }

    /// <inheritdoc/>
    public override string Name => Options.Name ?? $"udp {_endPoint}";

    /// <summary>The channel's settings.</summary>
    public UdpOptions Options { get; private set; }

    /// <summary>Where the channel receives. Once it has opened, this has the port that was taken for port 0.</summary>
    public IPEndPoint LocalEndPoint { get; private set; }

    /// <summary>Replaces the allow-list, also while the channel is open. Senders that it excludes are neither read nor sent to.</summary>
    /// <param name="allow">Whose datagrams are read. Null allows everyone.</param>
    /// <exception cref="ArgumentException">It excludes <see cref="UdpOptions.RemoteEndPoint"/>; nothing has changed.</exception>
    public void ChangeAllowList(AllowList? allow) => _admission.Change(rules =>
    {
        var changed = Options with { Allow = allow };
        changed.Validate(_endPoint);
        Options = changed;
        return rules with { Allow = allow };
    });

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var socket = NetworkAddress.Bind(_endPoint, ProtocolType.Udp, Options.IPv6Only);
        socket.Blocking = false;
        JoinGroup(socket);
        LocalEndPoint = (IPEndPoint)socket.LocalEndPoint!;
        _run = new ChannelRun(Name, context, Options.PortableSockets ? null : SocketPoller.Acquire());
        _run.Start(new UdpPort(_run, socket, Options, _admission).ServeAsync);
        return ValueTask.CompletedTask;
    }

    internal override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;

    private void JoinGroup(Socket socket)
    {
        try
        {
            if (Options.MulticastGroup is { AddressFamily: AddressFamily.InterNetwork } group)
            {
                var membership = new MulticastOption(group, Options.MulticastInterface ?? IPAddress.Any);
                socket.SetSocketOption(SocketOptionLevel.IP, SocketOptionName.AddMembership, membership);
            }
            else if (Options.MulticastGroup is { } scoped)
            {
                var membership = new IPv6MulticastOption(scoped, scoped.ScopeId);
                socket.SetSocketOption(SocketOptionLevel.IPv6, SocketOptionName.AddMembership, membership);
            }
        }
        catch (SocketException exception)
        {
            socket.Dispose();
            var place = Options.MulticastInterface is { } address ? $" on {address}" : "";
            throw new ChannelException($"Cannot join the group {Options.MulticastGroup}{place}: {ChannelLog.Cause(exception)}.", exception);
        }
    }
}
