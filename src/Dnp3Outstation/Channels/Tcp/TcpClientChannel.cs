using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>
/// A TCP client channel, with or without TLS. It connects to a master, and reconnects whenever the connection fails. Starting the
/// outstation does not wait for the connection.
/// </summary>
public sealed class TcpClientChannel : Channel
{
    // While the channel is open it is connecting, serving or waiting to connect again, as Backoff.KeepConnectedAsync sets out. Connecting
    // looks the host up, tries each of its addresses in turn, and then makes the TLS handshake.

    private readonly string _host;
    private readonly int _port;
    private readonly Admission _admission;
    private ChannelRun? _run;

    /// <summary>
    /// Connects to <c>HOST:PORT</c>. HOST is an IP address (IPv6 in brackets), or a name, which is looked up at every attempt.
    /// </summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public TcpClientChannel(string address, TcpClientOptions? options = null)
    {
        var (host, port) = NetworkAddress.Split(address);
        _host = host;
        _port = port;
        if (!NetworkAddress.IsConnectable(_host, _port))
        {
            throw NetworkAddress.Bad(address, "must be HOST:PORT, with the master's name or IP address and a port from 1 to 65535");
        }

        Options = options ?? new();
        Options.Validate();
        _admission = new(AdmissionRules.Of(allow: null, Options.Tls));
        Name = Options.Name ?? $"{Options.Scheme} to {(_host.Contains(':') ? $"[{_host}]" : _host)}:{_port}";
    }

    /// <inheritdoc/>
    public override string Name { get; }

    /// <summary>The channel's settings.</summary>
    public TcpClientOptions Options { get; private set; }

    /// <summary>
    /// Replaces the certificates and the other TLS settings, also while the channel is open. An open connection continues with the old
    /// certificate, unless the new settings would refuse its master.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is not valid; nothing has changed.</exception>
    /// <exception cref="InvalidOperationException">The channel has no TLS.</exception>
    public void ChangeTls(TlsOptions tls) => _admission.Change(rules =>
    {
        Options.RequireReplaceable(tls, listening: false);
        var changed = rules with { Tls = new(tls) };
        Options = Options with { Tls = tls };
        TlsReview.Log(_run, tls);
        return changed;
    });

    internal override string? ExpiryWarning(DateTimeOffset now) => TlsReview.FirstExpiry(Options.Tls, now);

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var run = Options.StartRun(Name, context);
        _run = run;
        run.Start(() => Options.Backoff.KeepConnectedAsync(run, () => ConnectAsync(run)));
        TlsReview.Watch(_run, () => Options.Tls);
        return ValueTask.CompletedTask;
    }

    internal override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;

    private async ValueTask<ChannelConnection> ConnectAsync(ChannelRun run)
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
                    return await ConnectAsync(run, new IPEndPoint(address, _port)).ConfigureAwait(false);
                }
            }
            catch (Exception exception) when (!run.Stopping.IsCancellationRequested)
            {
                failure = exception;
            }
        }

        throw failure;
    }

    private async ValueTask<ChannelConnection> ConnectAsync(ChannelRun run, IPEndPoint peer)
    {
        var socket = new Socket(peer.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (Options.LocalAddress is { } local)
            {
                socket.Bind(new IPEndPoint(local, 0));
            }

            await run.WithinAsync(Options.ConnectTimeout, $"{peer} did not answer", Connect).ConfigureAwait(false);

            // TCP lets a socket reach itself when it connects to a free local port.
            if (peer.Equals(socket.LocalEndPoint))
            {
                throw new SocketException((int)SocketError.ConnectionRefused);
            }

            Options.Configure(socket);
            var rules = _admission.Rules;
            if (rules.Tls is null)
            {
                return Options.PlainConnection(run, socket, peer);
            }

            // A connection that newer settings refuse comes back closed, and the next attempt follows.
            var secured = await rules.Tls.SecureAsync(run, socket, _host).ConfigureAwait(false);
            var connection = new StreamConnection(run, secured, peer, Options.MaxQueuedOctets);
            _admission.Enter(connection, secured, rules);
            return connection;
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
