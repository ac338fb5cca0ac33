using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Dials a master, with or without TLS, and dials again whenever the connection fails. Starting does not wait for it.</summary>
public sealed class TcpClientChannel : Channel
{
    private readonly string _host;
    private readonly int _port;
    private ChannelRun? _run;

    /// <summary>Dials <c>HOST:PORT</c>. HOST is an IP address (IPv6 in brackets), or a name, which is looked up at every attempt.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public TcpClientChannel(string address, TcpClientOptions? options = null)
    {
        (_host, _port) = NetworkAddress.Split(address);
        if (!NetworkAddress.IsDialable(_host, _port))
        {
            throw NetworkAddress.Bad(address, "must be HOST:PORT, with the master's name or IP address and a port from 1 to 65535");
        }

        Options = options ?? new();
        Options.Validate();
        Name = Options.Name ?? $"{Options.Scheme} to {(_host.Contains(':') ? $"[{_host}]" : _host)}:{_port}";
    }

    /// <inheritdoc/>
    public override string Name { get; }

    /// <summary>The channel's settings.</summary>
    public TcpClientOptions Options { get; }

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var tls = Options.Tls is null ? null : new TlsSecurity(Options.Tls);
        var run = _run = Options.StartRun(Name, context);
        run.Start(() => Options.Backoff.KeepConnectedAsync(run, () => DialAsync(run, tls)));
        return ValueTask.CompletedTask;
    }

    internal override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;

    private async ValueTask<ChannelConnection> DialAsync(ChannelRun run, TlsSecurity? tls)
    {
        // A look-up cannot always be cancelled, and closing must not wait for one.
        var addresses = await Dns.GetHostAddressesAsync(_host, run.Stopping).WaitAsync(run.Stopping).ConfigureAwait(false);
        Exception failure = new IOException($"{_host} has no address of the same IP version as {Options.LocalAddress}");
        foreach (var address in addresses.Select(NetworkAddress.Plain))
        {
            try
            {
                if (Options.LocalAddress is null || Options.LocalAddress.AddressFamily == address.AddressFamily)
                {
                    return await DialAsync(run, tls, new IPEndPoint(address, _port)).ConfigureAwait(false);
                }
            }
            catch (Exception exception) when (!run.Stopping.IsCancellationRequested)
            {
                failure = exception;
            }
        }

        throw failure;
    }

    private async ValueTask<ChannelConnection> DialAsync(ChannelRun run, TlsSecurity? tls, IPEndPoint peer)
    {
        var socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (Options.LocalAddress is { } local)
            {
                socket.Bind(new IPEndPoint(local, 0));
            }

            await run.WithinAsync(Options.ConnectTimeout, $"{peer} did not answer", Connect).ConfigureAwait(false);

            // TCP lets a socket reach itself when it dials a free local port.
            if (peer.Equals(socket.LocalEndPoint))
            {
                throw new SocketException((int)SocketError.ConnectionRefused);
            }

            Options.Configure(socket);
            return tls is null
                ? Options.PlainConnection(run, socket, peer)
                : new StreamConnection(run, await tls.SecureAsync(run, socket, _host).ConfigureAwait(false), peer, Options.MaxQueuedOctets);
        }
        catch
        {
            socket.Dispose();
            throw;
        }

        Task Connect(CancellationToken token) =>
            run.Poller is { } poller ? PolledConnect.ConnectAsync(poller, socket, peer, token) : socket.ConnectAsync(peer, token).AsTask();
    }
}
