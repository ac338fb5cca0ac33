using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Admits the clients of a listening socket: first the allow-list, then the handshake, then the limit on connections.</summary>
internal sealed class TcpAcceptor(ChannelRun run, Socket listener, TcpServerOptions options, Admission admission)
{
    private readonly ConnectionLimit _connections = new(options.MaxConnections);

    // Counted apart, so that a client that has proved nothing cannot displace one that has.
    private readonly ConnectionLimit _handshakes = new(options.Tls?.MaxHandshakes ?? 0);

    public async Task AcceptAsync()
    {
        using (listener)
        {
            while (true)
            {
                try
                {
                    var socket = await listener.AcceptAsync(run.Stopping).ConfigureAwait(false);
                    run.Start(() => ServeAsync(socket));
                }
                catch (SocketException exception)
                    when (exception.SocketErrorCode is SocketError.ConnectionAborted or SocketError.ConnectionReset)
                {
                    // The client left before it was accepted.
                }
                catch (SocketException exception)
                {
                    var problem = $"cannot accept a connection: {ChannelLog.Cause(exception)}";
                    await run.RetryAfterAsync(problem, TimeSpan.FromSeconds(1)).ConfigureAwait(false);
                }
            }
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        if (await AdmitAsync(socket).ConfigureAwait(false) is { } connection)
        {
            await connection.ServeAsync().ConfigureAwait(false);
            _connections.Leave(connection);
            admission.Leave(connection);
        }
    }

    private async ValueTask<ChannelConnection?> AdmitAsync(Socket socket)
    {
        var peer = new IPEndPoint(IPAddress.None, 0);
        SecuredStream? secured = null;
        string refusal;
        try
        {
            peer = NetworkAddress.Plain(socket.RemoteEndPoint!);
            refusal = AllowList.Refusal;
            var rules = admission.Rules;
            if (rules.Allows(peer.Address))
            {
                options.Configure(socket);
                secured = rules.Tls is null ? null : await SecureAsync(rules.Tls, socket, peer).ConfigureAwait(false);
                var connection = secured is null
                    ? options.PlainConnection(run, socket, peer)
                    : new StreamConnection(run, secured, peer, options.MaxQueuedOctets);
                var objection = admission.Enter(connection, secured, rules);
                if (objection is null && _connections.TryEnter(connection))
                {
                    return connection;
                }

                admission.Leave(connection);
                refusal = objection ?? _connections.Refusal;
            }
        }
        catch (Exception exception)
        {
            refusal = ChannelLog.Cause(exception);
        }

        if (!run.Stopping.IsCancellationRequested)
        {
            ChannelLog.Refused(run.Logger, run.Name, peer, refusal);
        }

        secured?.Dispose();
        socket.Dispose();
        return null;
    }

    private async Task<SecuredStream> SecureAsync(TlsSecurity security, Socket socket, IPEndPoint peer)
    {
        var handshake = new Handshake(socket, peer);
        _handshakes.TryEnter(handshake);
        try
        {
            // Signing takes milliseconds, which the next client should not have to wait for.
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            return await security.SecureAsync(run, socket, targetHost: null).ConfigureAwait(false);
        }
        catch (Exception) when (handshake.HasEnded)
        {
            throw new IOException("its TLS handshake was unfinished, and a new connection needed its place");
        }
        finally
        {
            _handshakes.Leave(handshake);
        }
    }

    private sealed class Handshake(Socket socket, IPEndPoint peer) : IOccupant
    {
        public IPEndPoint RemoteEndPoint => peer;

        public bool HasMaster => false;

        public bool HasEnded { get; private set; }

        public void Evict()
        {
            HasEnded = true;
            socket.Dispose();
        }
    }
}
