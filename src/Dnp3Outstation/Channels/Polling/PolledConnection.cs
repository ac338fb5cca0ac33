using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>A plain TCP connection on the <see cref="SocketPoller"/>: a poll costs one receive and one send, on the same thread.</summary>
internal sealed class PolledConnection(ChannelRun run, SocketPoller poller, Socket socket, IPEndPoint peer, int maxQueuedOctets)
    : ChannelConnection(run, peer), ISocketWatcher
{
    // Bounds the work that one master can demand before the others get their turn.
    private const int OctetsPerTurn = 1024;

    private readonly Lock _sendLock = new();
    private readonly OutputQueue _queue = new(maxQueuedOctets);
    private bool _watched;

    public void OnReadable(Span<byte> buffer)
    {
        lock (ReceiveLock)
        {
            if (HasEnded)
            {
                // Otherwise the socket would be reported without pause until the thread pool gets round to it.
                StopReceiving();
                return;
            }

            try
            {
                var count = socket.Receive(buffer[..OctetsPerTurn], SocketFlags.None, out var error);
                if (count > 0)
                {
                    Receiver.Receive(buffer[..count]);
                }
                else if (error != SocketError.WouldBlock)
                {
                    CloseFor(error);
                }
            }
            catch (Exception exception)
            {
                Fault(exception);
            }
        }
    }

    public void OnWritable()
    {
        lock (_sendLock)
        {
            if (_watched)
            {
                _queue.Consume(Write(_queue.Waiting.Span));
                poller.SetWantsToWrite(socket, !_queue.IsEmpty);
            }
        }
    }

    internal override void Send(ReadOnlySpan<byte> frames)
    {
        lock (_sendLock)
        {
            if (HasEnded)
            {
                return;
            }

            var rest = _queue.IsEmpty ? frames[Write(frames)..] : frames;
            if (rest.IsEmpty)
            {
                return;
            }

            if (!_queue.TryAppend(rest))
            {
                Fail(_queue.Overflow);
            }
            else if (_watched)
            {
                poller.SetWantsToWrite(socket, true);
            }
        }
    }

    protected override void StartReceiving()
    {
        lock (_sendLock)
        {
            poller.Add(socket, this, wantsToWrite: !_queue.IsEmpty);
            _watched = true;
        }
    }

    protected override void StopReceiving()
    {
        lock (_sendLock)
        {
            if (_watched)
            {
                poller.Remove(socket);
                _watched = false;
            }
        }
    }

    protected override void Release() => socket.Dispose();

    protected override async ValueTask<Stream> DetachAsync(CancellationToken cancellationToken)
    {
        socket.Blocking = true;
        var stream = new NetworkStream(socket, ownsSocket: true);
        await stream.WriteAsync(_queue.Waiting, cancellationToken).ConfigureAwait(false);
        return stream;
    }

    private int Write(ReadOnlySpan<byte> octets)
    {
        var sent = socket.Send(octets, SocketFlags.None, out var error);
        if (error is not (SocketError.Success or SocketError.WouldBlock))
        {
            CloseFor(error);
        }

        return sent;
    }

    private void CloseFor(SocketError error) =>
        Close(error == SocketError.Success ? "closed by the peer" : ChannelLog.Cause(new SocketException((int)error)));
}
