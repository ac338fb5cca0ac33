using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using Dnp3Outstation.Channels;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Testing;

/// <summary>Opens the master's sockets. Every failure is an <see cref="IOException"/> that says why.</summary>
internal static class NetworkLines
{
    public static Task<MasterLine> ConnectTcpAsync(
        string address, TestMasterTls? tls, TestMasterOptions options, CancellationToken cancellationToken)
    {
        var security = tls is null ? null : new TlsSecurity(tls.ToOptions());
        return ConnectAsync(address, () => new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true }, Open, options, cancellationToken);

        async Task<MasterLine> Open(ChannelRun run, Socket socket, string host)
        {
            Stream stream = security is null
                ? new NetworkStream(socket, ownsSocket: true)
                : await security.SecureAsync(run, socket, host).ConfigureAwait(false);
            return new TcpLine(socket, stream, run.Name, options.Time)
            {
                RefusalAdvice = tls is null
                    ? " It may expect TLS, allow only certain IP addresses, or have no room for another master."
                    : " It may not trust the master's certificate, or have no room for another master.",
            };
        }
    }

    public static Task<MasterLine> ConnectUdpAsync(
        string address, int localPort, TestMasterOptions options, CancellationToken cancellationToken)
    {
        Setting.InRange(nameof(localPort), localPort, 0, IPEndPoint.MaxPort);
        return ConnectAsync(address, Bind, Open, options, cancellationToken);

        Socket Bind() => NetworkAddress.Bind(
            new(Socket.OSSupportsIPv6 ? IPAddress.IPv6Any : IPAddress.Any, localPort), ProtocolType.Udp, ipv6Only: false);

        Task<MasterLine> Open(ChannelRun run, Socket socket, string host) => Task.FromResult<MasterLine>(
            new UdpLine(socket, run.Name, options.Time) { RefusalAdvice = " Check the port, and that DNP3 over UDP is turned on there." });
    }

    private static async Task<MasterLine> ConnectAsync(
        string address,
        Func<Socket> create,
        Func<ChannelRun, Socket, string, Task<MasterLine>> open,
        TestMasterOptions options,
        CancellationToken cancellationToken)
    {
        var (host, port) = NetworkAddress.Split(address);
        if (!NetworkAddress.IsConnectable(host, port))
        {
            throw NetworkAddress.Bad(address, "must be HOST:PORT, with the outstation's name or IP address");
        }

        var name = $"{(host.Contains(':') ? $"[{host}]" : host)}:{port}";
        var context = new ChannelContext(options.Time, NullLogger.Instance, _ => throw new NotSupportedException());
        var run = new ChannelRun(name, context);
        using var link = cancellationToken.Register(run.BeginStop);
        var socket = create();
        try
        {
            await run.WithinAsync(options.Timeout, "it did not answer", ConnectSocketAsync).ConfigureAwait(false);
            return await open(run, socket, host).ConfigureAwait(false);
        }
        catch (Exception exception)
            when (exception is SocketException or TimeoutException or AuthenticationException or OperationCanceledException)
        {
            socket.Dispose();
            cancellationToken.ThrowIfCancellationRequested();
            var cause = (exception as SocketException)?.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => "the connection was refused. Check the port, and that DNP3 is turned on there",
                SocketError.HostNotFound => "there is no such host",
                _ => ChannelLog.Cause(exception),
            };
            throw new IOException($"Cannot connect to {name}: {cause}.", exception);
        }

        async Task ConnectSocketAsync(CancellationToken token)
        {
            if (socket.ProtocolType == ProtocolType.Tcp)
            {
                await socket.ConnectAsync(host, port, token).AsTask().WaitAsync(token).ConfigureAwait(false);
                return;
            }

            // UDP cannot try one address after another, and outstations more often have IPv4.
            var addresses = await Dns.GetHostAddressesAsync(host, token).WaitAsync(token).ConfigureAwait(false);
            var chosen = addresses.MinBy(each => each.AddressFamily) ?? throw new SocketException((int)SocketError.HostNotFound);
            await socket.ConnectAsync(chosen, port, token).ConfigureAwait(false);
        }
    }
}
