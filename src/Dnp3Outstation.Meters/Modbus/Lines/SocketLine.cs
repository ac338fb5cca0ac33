using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>A TCP connection on the <see cref="SocketLoop"/>: a request costs one send and one receive, and neither can block.</summary>
internal sealed class SocketLine : ModbusLine
{
    private readonly SocketLoop _loop;
    private readonly Socket _socket;

    // Used only under the lock while the line is not broken. The socket is closed under that lock, and breaks the line first.
    private readonly int _descriptor;

    private SocketLine(SocketLoop loop, Socket socket, TimeProvider time)
        : base(time)
    {
        _loop = loop;
        _socket = socket;
        _descriptor = (int)socket.SafeHandle.DangerousGetHandle();
        loop.Add(socket, Epoll.Readable, CatchUp);
    }

    /// <summary>Tries each of the host's addresses in turn. Where there is no loop, the line is a stream.</summary>
    public static async ValueTask<ModbusLine> OpenAsync(string host, int port, TimeProvider time, CancellationToken cancellationToken)
    {
        var addresses = IPAddress.TryParse(host, out var only)
            ? [only]
            : await Dns.GetHostAddressesAsync(host, cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        addresses = Array.FindAll(addresses, address => Socket.OSSupportsIPv6 || address.AddressFamily == AddressFamily.InterNetwork);
        for (var n = 0; n < addresses.Length; n++)
        {
            try
            {
                return await OpenAsync(new(addresses[n], port), time, cancellationToken).ConfigureAwait(false);
            }
            catch (SocketException) when (n < addresses.Length - 1)
            {
                // The next address may do.
            }
        }

        throw new SocketException((int)SocketError.HostNotFound);
    }

    public override Task SendAsync(int length)
    {
        lock (Gate)
        {
            if (IsBroken)
            {
                throw new IOException(Closed);
            }

            var sent = SocketCalls.Send(_descriptor, Outgoing.AsSpan(0, length), out var ending);
            if (ending is not null)
            {
                throw new IOException(ending);
            }

            // One request is out at a time, so a full buffer holds thousands that were never read.
            return sent == length ? Task.CompletedTask : throw new IOException("the other end does not read what is sent");
        }
    }

    public override void CatchUp()
    {
        Span<byte> chunk = stackalloc byte[ChunkLength];
        lock (Gate)
        {
            if (IsBroken)
            {
                return;
            }

            var length = SocketCalls.Receive(_descriptor, chunk, out var ending);
            if (length > 0)
            {
                Publish(chunk[..length]);
            }
            else if (ending == SocketCalls.ClosedByPeer)
            {
                _loop.Remove(_socket);
                PublishEnd();
            }
            else if (ending is not null)
            {
                _loop.Remove(_socket);
                Publish([], new IOException(ending));
            }
        }
    }

    public override void Abort()
    {
        lock (Gate)
        {
            if (!IsBroken)
            {
                _loop.Remove(_socket);
                Publish([], new IOException(Closed));
            }

            _socket.Close(timeout: 0);
        }
    }

    protected override ValueTask CloseAsync()
    {
        lock (Gate)
        {
            try
            {
                if (!IsBroken)
                {
                    _socket.Shutdown(SocketShutdown.Both);
                }
            }
            catch (SocketException)
            {
                // The other end has gone already.
            }

            Abort();
            return default;
        }
    }

    private static async ValueTask<ModbusLine> OpenAsync(IPEndPoint peer, TimeProvider time, CancellationToken cancellationToken)
    {
        // With no lingering, whatever is unsent dies with the socket, even when the process is killed.
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, LingerState = new(enable: true, seconds: 0) };
        try
        {
            if (SocketLoop.Shared is not { } loop)
            {
                await socket.ConnectAsync(peer, cancellationToken).ConfigureAwait(false);
                return new StreamLine(new NetworkStream(socket, ownsSocket: true), time);
            }

            await ConnectAsync(loop, socket, peer, cancellationToken).ConfigureAwait(false);
            return new SocketLine(loop, socket, time);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    // After Socket.ConnectAsync the runtime would go on watching the socket too, and wake the thread pool for every reply.
    private static async Task ConnectAsync(SocketLoop loop, Socket socket, IPEndPoint peer, CancellationToken cancellationToken)
    {
        socket.Blocking = false;
        try
        {
            socket.Connect(peer);
            return;
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            // The usual case.
        }

        using var ready = new Wakeup(TimeProvider.System);
        loop.Add(socket, Epoll.Writable, ready.Set);
        try
        {
            while (!socket.Poll(0, SelectMode.SelectWrite) && !socket.Poll(0, SelectMode.SelectError))
            {
                await ready.Wait(cancellationToken);
            }
        }
        finally
        {
            loop.Remove(socket);
        }

        var result = (SocketError)(int)socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error)!;
        if (result != SocketError.Success || !socket.Connected)
        {
            throw new SocketException((int)(result == SocketError.Success ? SocketError.ConnectionRefused : result));
        }
    }
}
