using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>
/// Connects through the <see cref="SocketPoller"/>. After <c>Socket.ConnectAsync</c> the runtime would go on watching the socket too,
/// and wake the thread pool for every request.
/// </summary>
internal sealed class PolledConnect() : TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), ISocketWatcher
{
    public static async Task ConnectAsync(SocketPoller poller, Socket socket, IPEndPoint peer, CancellationToken cancellationToken)
    {
        socket.Blocking = false;
        try
        {
            socket.Connect(peer);
            return;
        }
        catch (SocketException exception) when (exception.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
        }

        // The poller's word can be spurious, so the socket has the last one.
        while (!socket.Poll(0, SelectMode.SelectWrite) && !socket.Poll(0, SelectMode.SelectError))
        {
            var ready = new PolledConnect();
            poller.Add(socket, ready, wantsToWrite: true);
            try
            {
                await ready.Task.WaitAsync(cancellationToken).ConfigureAwait(false);
            }
            finally
            {
                poller.Remove(socket);
            }
        }

        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
        {
            throw new SocketException(error);
        }

        if (!socket.Connected)
        {
            throw new SocketException((int)SocketError.ConnectionRefused);
        }
    }

    public void OnReadable(Span<byte> buffer) => TrySetResult();

    public void OnWritable() => TrySetResult();
}
