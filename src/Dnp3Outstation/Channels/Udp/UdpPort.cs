using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>
/// Reads an open UDP socket, and gives each datagram to the connection of its sender.
/// <para>
/// A sender's first datagram that is admitted opens its connection, and so does the first after that connection has ended. A configured
/// peer has its connection from the start. The port is open until the channel stops, and a late call from the poller then reads nothing.
/// </para>
/// </summary>
internal sealed class UdpPort(ChannelRun run, Socket socket, UdpOptions options, Admission admission) : ISocketWatcher
{
    private readonly Lock _lock = new();
    private readonly Dictionary<SocketAddress, UdpConnection> _peers = [];
    private readonly ConnectionLimit _limit = new(options.MaxPeers);
    private readonly SocketAddress _sender = new(socket.AddressFamily);
    private readonly IPEndPoint _local = (IPEndPoint)socket.LocalEndPoint!;
    private readonly IPEndPoint? _fixedPeer = options.RemoteEndPoint is { } remote ? NetworkAddress.Plain(remote) : null;
    private UdpConnection? _fixedConnection;
    private SocketAddress? _lastFixedSender;
    private bool _closed;

    public async Task ServeAsync()
    {
        try
        {
            lock (_lock)
            {
                _fixedConnection = _fixedPeer is null ? null : Connect(_fixedPeer);
            }

            run.Poller?.Add(socket, this);
            await (run.Poller is null ? ReceiveAsync() : Task.Delay(Timeout.Infinite, run.Stopping)).ConfigureAwait(false);
        }
        finally
        {
            lock (_lock)
            {
                _closed = true;
                run.Poller?.Remove(socket);
                socket.Dispose();
            }
        }
    }

    public void OnReadable(Span<byte> buffer)
    {
        lock (_lock)
        {
            try
            {
                if (!_closed)
                {
                    Deliver(buffer[..socket.ReceiveFrom(buffer, SocketFlags.None, _sender)]);
                }
            }
            catch (SocketException)
            {
                // There was nothing to read after all.
            }
            catch (Exception exception)
            {
                ChannelLog.Failed(run.Logger, run.Name, exception);
            }
        }
    }

    public void OnWritable()
    {
    }

    private async Task ReceiveAsync()
    {
        var buffer = GC.AllocateUninitializedArray<byte>(SocketPoller.BufferSize);
        while (true)
        {
            try
            {
                var count = await socket.ReceiveFromAsync(buffer, SocketFlags.None, _sender, run.Stopping).ConfigureAwait(false);
                lock (_lock)
                {
                    Deliver(buffer.AsSpan(0, count));
                }
            }
            catch (SocketException exception) when (exception.SocketErrorCode is SocketError.ConnectionReset or SocketError.NetworkReset)
            {
                // Windows reports here that an earlier datagram of ours was not delivered.
            }
            catch (SocketException exception)
            {
                await run.RetryAfterAsync($"cannot receive: {ChannelLog.Cause(exception)}", TimeSpan.FromSeconds(1)).ConfigureAwait(false);
            }
        }
    }

    private void Deliver(ReadOnlySpan<byte> datagram)
    {
        var known = _sender.Equals(_lastFixedSender) ? _fixedConnection : _peers.GetValueOrDefault(_sender);
        (known is { HasEnded: false } ? known : Admit())?.Deliver(datagram);
    }

    private UdpConnection? Admit()
    {
        var peer = NetworkAddress.Plain(_local.Create(_sender));
        if (!admission.Rules.Allows(peer.Address))
        {
            return Refuse(peer, AllowList.Refusal);
        }

        if (_fixedPeer is null)
        {
            return Connect(peer);
        }

        if (!peer.Address.Equals(_fixedPeer.Address))
        {
            return Refuse(peer, $"the channel's only peer is {_fixedPeer.Address}");
        }

        if (options.FollowPort && peer.Port != _fixedPeer.Port)
        {
            return Connect(peer);
        }

        _lastFixedSender = AsSocketAddress(peer);
        if (_fixedConnection is not { HasEnded: false })
        {
            _fixedConnection = Connect(_fixedPeer);
        }

        return _fixedConnection;
    }

    private UdpConnection? Connect(IPEndPoint peer)
    {
        var address = AsSocketAddress(peer);
        var connection = new UdpConnection(run, socket, peer, address, options);
        if (!connection.IsPermanent && !_limit.TryEnter(connection))
        {
            return Refuse(peer, _limit.Refusal);
        }

        admission.Enter(connection, secured: null, admission.Rules);
        _peers[address] = connection;
        run.Start(async () =>
        {
            await connection.ServeAsync().ConfigureAwait(false);
            _limit.Leave(connection);
            admission.Leave(connection);
            lock (_lock)
            {
                if (_peers.GetValueOrDefault(address) == connection)
                {
                    _peers.Remove(address);
                }
            }
        });
        return connection;
    }

    private SocketAddress AsSocketAddress(IPEndPoint peer) =>
        (peer.AddressFamily == _local.AddressFamily ? peer : new IPEndPoint(peer.Address.MapToIPv6(), peer.Port)).Serialize();

    private UdpConnection? Refuse(IPEndPoint peer, string reason)
    {
        ChannelLog.Refused(run.Logger, run.Name, peer, reason);
        return null;
    }
}
