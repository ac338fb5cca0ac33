using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Security;

namespace Dnp3Outstation.Channels;

/// <summary>
/// A connection over a <see cref="Stream"/>: TLS, TCP where there is no poller, and the base of lines.
/// <para>
/// One read is pending until the connection ends. Output is queued, and has one writer at most. A send starts the writer on the thread
/// pool, unless one is writing or input is being delivered. In the second case the reading thread becomes the writer when the receiver
/// returns. The writer stops when the queue is empty, or the stream fails.
/// </para>
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The token source has no timer and no links, so it holds nothing to release.")]
internal class StreamConnection(ChannelRun run, Stream stream, IPEndPoint? peer, int maxQueuedOctets)
    : ChannelConnection(run, peer), IThreadPoolWorkItem
{
    private const int ReadSize = 1024;

    private readonly CancellationTokenSource _released = new();
    private readonly Lock _sendLock = new();
    private readonly OutputQueue _queue = new(maxQueuedOctets);
    private Task<byte[]> _reading = Task.FromResult<byte[]>([]);
    private TaskCompletionSource? _drained;
    private bool _receiving;
    private bool _writing;

    protected Stream Stream => stream;

    // Read under the send lock.
    private bool NeedsWriter => !_writing && !_queue.IsEmpty;

    void IThreadPoolWorkItem.Execute() => _ = WriteQueueAsync();

    // The stream is never called from here: it might block, or call back, under the outstation's lock.
    internal override void Send(ReadOnlySpan<byte> frames)
    {
        lock (_sendLock)
        {
            if (HasEnded)
            {
                return;
            }

            if (!_queue.TryAppend(frames))
            {
                OnOverflow(frames.Length, _queue.Overflow);
            }
            else if (!_receiving && NeedsWriter)
            {
                _writing = true;
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }
    }

    protected virtual void OnOverflow(int octets, string reason) => Fail(reason);

    protected virtual void OnBroken(string reason) => Close(reason);

    /// <summary>Runs under the receive lock, after the receiver has had some octets.</summary>
    protected virtual void OnReceived()
    {
    }

    protected override void StartReceiving() => _reading = Task.Run(ReadAsync);

    // The read stays pending: not every stream survives a cancelled one, and it may yet be handed over.
    protected override void StopReceiving()
    {
    }

    protected override void Release()
    {
        try
        {
            if (stream is SslStream tls && !IsWriting())
            {
                // A courtesy that is not waited for.
                _ = NotifyCloseAsync(tls);
            }

            _released.Cancel();
            DisposeStream();
        }
        catch (Exception exception)
        {
            ChannelLog.Failed(Run.Logger, ChannelName, exception);
        }
    }

    protected virtual void DisposeStream() => stream.Dispose();

    protected override async ValueTask<Stream> DetachAsync(CancellationToken cancellationToken)
    {
        Task drained;
        lock (_sendLock)
        {
            _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
            drained = _writing || !_queue.IsEmpty ? _drained.Task : Task.CompletedTask;
        }

        await drained.WaitAsync(cancellationToken).ConfigureAwait(false);
        return new HandedOverStream(stream, _reading, Release);
    }

    private static async Task NotifyCloseAsync(SslStream tls)
    {
        try
        {
            await tls.ShutdownAsync().ConfigureAwait(false);
        }
        catch (Exception)
        {
            // The peer has gone already.
        }
    }

    /// <summary>Returns the octets that arrived after the end, which belong to whoever takes the stream over.</summary>
    private async Task<byte[]> ReadAsync()
    {
        try
        {
            while (!HasEnded)
            {
                if (RemoteEndPoint is not null)
                {
                    // Sockets can wait for octets without holding a buffer.
                    _ = await stream.ReadAsync(Memory<byte>.Empty, _released.Token).ConfigureAwait(false);
                }

                var buffer = ArrayPool<byte>.Shared.Rent(ReadSize);
                var count = await stream.ReadAsync(buffer.AsMemory(), _released.Token).ConfigureAwait(false);
                if (count == 0)
                {
                    OnBroken("closed by the peer");
                }
                else if (!TryDeliver(buffer.AsSpan(0, count)))
                {
                    return buffer[..count];
                }

                ArrayPool<byte>.Shared.Return(buffer);
            }
        }
        catch (Exception exception)
        {
            OnBroken(ChannelLog.Cause(exception));
        }

        return [];
    }

    // Replies are written from this thread once the receiver has returned, which saves a trip through the thread pool.
    private bool TryDeliver(ReadOnlySpan<byte> octets)
    {
        bool write;
        lock (ReceiveLock)
        {
            if (HasEnded)
            {
                return false;
            }

            Volatile.Write(ref _receiving, true);
            Receiver.Receive(octets);
            OnReceived();
            lock (_sendLock)
            {
                _receiving = false;
                write = NeedsWriter;
                if (write)
                {
                    _writing = true;
                }
            }
        }

        if (write)
        {
            _ = WriteQueueAsync();
        }

        return true;
    }

    private bool IsWriting()
    {
        lock (_sendLock)
        {
            return _writing;
        }
    }

    private async Task WriteQueueAsync()
    {
        try
        {
            var octets = NextToWrite(0);
            while (!octets.IsEmpty)
            {
                await stream.WriteAsync(octets, _released.Token).ConfigureAwait(false);
                await stream.FlushAsync(_released.Token).ConfigureAwait(false);
                octets = NextToWrite(octets.Length);
            }
        }
        catch (Exception exception)
        {
            OnBroken(ChannelLog.Cause(exception));
            lock (_sendLock)
            {
                _queue.Consume(_queue.Waiting.Length);
                NextToWrite(0);
            }
        }
    }

    private ReadOnlyMemory<byte> NextToWrite(int written)
    {
        lock (_sendLock)
        {
            _queue.Consume(written);
            _writing = !_queue.IsEmpty;
            if (!_writing)
            {
                _drained?.TrySetResult();
            }

            return _queue.Lend();
        }
    }
}
