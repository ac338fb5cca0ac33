using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>
/// A plain TCP connection on the <see cref="SocketPoller"/>: a poll costs one receive and one send, on the same thread.
/// <para>
/// From a receive until the poller has served the other sockets of its group, the connection is gathering: what is sent waits in the
/// queue, and then leaves in one write. At any other time it leaves at once, and only what the socket does not take is queued.
/// The poller watches the socket from the start of serving until the end, and also watches for room while refused octets are queued.
/// </para>
/// </summary>
internal sealed class PolledConnection(ChannelRun run, SocketPoller poller, Socket socket, IPEndPoint peer, int maxQueuedOctets)
    : ChannelConnection(run, peer), ISocketWatcher
{
    // Bounds the work that one master can demand before the others get their turn.
    private const int OctetsPerTurn = 1024;

    // The socket is disposed of only after the connection has ended and StopReceiving has run, under both locks.
    private readonly int _descriptor = (int)socket.SafeHandle.DangerousGetHandle();
    private readonly Lock _sendLock = new();
    private readonly OutputQueue _queue = new(maxQueuedOctets);
    private volatile bool _isGathering;
    private bool _watched;
    private bool _wantsToWrite;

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
                Receiver.Prepare();
                var count = SocketCalls.Receive(_descriptor, buffer[..OctetsPerTurn], out var ending);
                if (count > 0)
                {
                    _isGathering = true;
                    Receiver.Receive(buffer[..count]);
                }
                else if (ending is not null)
                {
                    Close(ending);
                }
            }
            catch (Exception exception)
            {
                Fault(exception);
            }
        }
    }

    public void OnWritable() => Flush();

    public void OnGroupServed() => Flush();

    internal override void Flush()
    {
        lock (_sendLock)
        {
            _isGathering = false;
            WriteQueue();
        }
    }

    internal override void Send(ReadOnlySpan<byte> frames)
    {
        lock (_sendLock)
        {
            if (HasEnded || (_isGathering && _queue.TryAppend(frames)))
            {
                return;
            }

            if (_isGathering)
            {
                // The limit is for what the socket has refused, and it has yet to be offered these.
                WriteQueue();
            }

            var rest = _queue.IsEmpty ? frames[Write(frames)..] : frames;
            if (rest.IsEmpty || _queue.TryAppend(rest))
            {
                WatchForRoom();
            }
            else
            {
                Fail(_queue.Overflow);
            }
        }
    }

    protected override void StartReceiving()
    {
        lock (_sendLock)
        {
            _wantsToWrite = !_queue.IsEmpty;
            poller.Add(socket, this, _wantsToWrite);
            _watched = true;
        }
    }

    protected override void StopReceiving()
    {
        lock (_sendLock)
        {
            if (_watched)
            {
                // An answer that was gathered just before the end is still sent.
                WriteQueue();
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
        await stream.WriteAsync(_queue.Lend(), cancellationToken).ConfigureAwait(false);
        return stream;
    }

    private void WriteQueue()
    {
        if (_watched && !_queue.IsEmpty)
        {
            _queue.Consume(Write(_queue.Waiting));
            WatchForRoom();
        }
    }

    private void WatchForRoom()
    {
        if (_watched && _wantsToWrite == _queue.IsEmpty)
        {
            _wantsToWrite = !_queue.IsEmpty;
            poller.SetWantsToWrite(socket, _wantsToWrite);
        }
    }

    private int Write(ReadOnlySpan<byte> octets)
    {
        var sent = SocketCalls.Send(_descriptor, octets, out var ending);
        if (ending is not null)
        {
            Close(ending);
        }

        return sent;
    }
}
