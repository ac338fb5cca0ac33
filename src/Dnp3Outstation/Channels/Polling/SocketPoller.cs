using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>Told on the poller's thread of a ready socket. Calls may be spurious or late, and must neither block nor throw.</summary>
internal interface ISocketWatcher
{
    /// <summary>There are octets, an error or an end to read. The buffer is shared, and is lent for the call.</summary>
    void OnReadable(Span<byte> buffer);

    void OnWritable();

    /// <summary>Follows each <see cref="OnReadable"/>, once the other sockets of the same group have had theirs.</summary>
    void OnGroupServed()
    {
    }
}

/// <summary>
/// One epoll thread that serves the sockets of every open channel on Linux. The runtime's asynchronous sockets pass each request to the
/// thread pool, which costs more than answering it, and only a process-wide setting turns that off.
/// <para>
/// The thread starts with the first <see cref="Acquire"/>, and ends with the last <see cref="ReleaseAsync"/>. A later user gets a new
/// poller.
/// </para>
/// </summary>
internal sealed class SocketPoller
{
    /// <summary>Holds any datagram.</summary>
    public const int BufferSize = 65536;

    private const int Batch = 256;

    // Ready sockets are read a group at a time, and the group's answers are then written in a row. The protocol's code thus stays in
    // the processor's cache, and a peer on this machine is woken once. The shared array pool keeps this many buffers of a size.
    private const int Group = 32;
    private static readonly Lock SharedLock = new();
    private static SocketPoller? _shared;

    private readonly EpollSet<ISocketWatcher> _sockets;
    private readonly Thread _thread;
    private readonly TaskCompletionSource _finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _users;

    private SocketPoller(EpollSet<ISocketWatcher> sockets)
    {
        _sockets = sockets;
        _thread = new Thread(Poll) { IsBackground = true, Name = "DNP3 sockets" };
        _thread.UnsafeStart();
    }

    /// <summary>The shared poller, started if need be, or null where there is no epoll. Release it when its sockets are removed.</summary>
    public static SocketPoller? Acquire()
    {
        lock (SharedLock)
        {
            _shared ??= EpollSet<ISocketWatcher>.TryCreate(Epoll.Readable) is { } sockets ? new(sockets) : null;
            _shared?._users += 1;
            return _shared;
        }
    }

    /// <summary>The last user waits for the thread to end.</summary>
    public async Task ReleaseAsync()
    {
        lock (SharedLock)
        {
            _users--;
            if (_users > 0)
            {
                return;
            }

            _shared = null;
        }

        _sockets.Signal();
        await _finished.Task.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        _thread.Join();
        _sockets.Close();
    }

    /// <summary>Watches a non-blocking socket, which must be removed before it is disposed of.</summary>
    public void Add(Socket socket, ISocketWatcher watcher, bool wantsToWrite = false)
    {
        if (!_sockets.TryAdd(socket, EventsFor(wantsToWrite), watcher, out var cause))
        {
            throw new IOException($"The socket cannot be watched: {cause}.");
        }
    }

    public void SetWantsToWrite(Socket socket, bool wantsToWrite) => _sockets.Change(socket, EventsFor(wantsToWrite));

    public void Remove(Socket socket) => _sockets.Remove(socket);

    private static int EventsFor(bool wantsToWrite) => Epoll.Readable | (wantsToWrite ? Epoll.Writable : 0);

    private void Poll()
    {
        var buffer = GC.AllocateUninitializedArray<byte>(BufferSize);
        var events = new int[Batch * Epoll.EventWords];
        while (ServeBatch(events, buffer))
        {
        }

        _finished.SetResult();
    }

    // A method of its own, so that tiered compilation optimises it like any other that is called often.
    private bool ServeBatch(Span<int> events, Span<byte> buffer)
    {
        var count = _sockets.Wait(events, Batch, timeoutMilliseconds: -1);
        var watchers = _sockets.Watchers;
        var ready = events[..(Math.Max(count, 0) * Epoll.EventWords)];
        while (!ready.IsEmpty)
        {
            var group = ready[..Math.Min(ready.Length, Group * Epoll.EventWords)];
            if (!ServeGroup(group, watchers, buffer))
            {
                return false;
            }

            ready = ready[group.Length..];
        }

        return true;
    }

    private bool ServeGroup(ReadOnlySpan<int> events, ISocketWatcher?[] watchers, Span<byte> buffer)
    {
        for (var at = 0; at < events.Length; at += Epoll.EventWords)
        {
            // The stop comes when every socket has been removed, so no answer is left behind.
            var descriptor = events[at + Epoll.TokenWord];
            if (descriptor == _sockets.SignalDescriptor)
            {
                return false;
            }

            if ((events[at] & Epoll.Writable) != 0)
            {
                watchers[descriptor]?.OnWritable();
            }

            if ((events[at] & ~Epoll.Writable) != 0)
            {
                watchers[descriptor]?.OnReadable(buffer);
            }
        }

        for (var at = 0; at < events.Length; at += Epoll.EventWords)
        {
            watchers[events[at + Epoll.TokenWord]]?.OnGroupServed();
        }

        return true;
    }
}
