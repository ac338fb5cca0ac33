using System.Net.Sockets;
using System.Runtime.InteropServices;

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

    private readonly int _epoll;
    private readonly int _stopSignal;
    private readonly Thread _thread;
    private readonly TaskCompletionSource _finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _watchersLock = new();
    private volatile ISocketWatcher?[] _watchersByDescriptor = [];
    private int _users;

    private SocketPoller(int epoll, int stopSignal)
    {
        _epoll = epoll;
        _stopSignal = stopSignal;
        _thread = new Thread(Poll) { IsBackground = true, Name = "DNP3 sockets" };
        _thread.UnsafeStart();
    }

    /// <summary>The shared poller, started if need be, or null where there is no epoll. Release it when its sockets are removed.</summary>
    public static SocketPoller? Acquire()
    {
        lock (SharedLock)
        {
            _shared ??= OperatingSystem.IsLinux() ? TryStart() : null;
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

        _ = Epoll.Signal(_stopSignal, 1);
        await _finished.Task.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        _thread.Join();
        _ = Epoll.Close(_stopSignal);
        _ = Epoll.Close(_epoll);
    }

    /// <summary>Watches a non-blocking socket, which must be removed before it is disposed of.</summary>
    public void Add(Socket socket, ISocketWatcher watcher, bool wantsToWrite = false)
    {
        SetWatcher(Descriptor(socket), watcher);
        if (!Control(_epoll, Epoll.Add, Descriptor(socket), wantsToWrite))
        {
            var cause = Marshal.GetLastPInvokeErrorMessage();
            SetWatcher(Descriptor(socket), null);
            throw new IOException($"The socket cannot be watched: {cause}.");
        }
    }

    public void SetWantsToWrite(Socket socket, bool wantsToWrite) => Control(_epoll, Epoll.Modify, Descriptor(socket), wantsToWrite);

    public void Remove(Socket socket)
    {
        Control(_epoll, Epoll.Delete, Descriptor(socket));
        SetWatcher(Descriptor(socket), null);
    }

    private static int Descriptor(Socket socket) => (int)socket.SafeHandle.DangerousGetHandle();

    private static SocketPoller? TryStart()
    {
        var epoll = Epoll.Create(Epoll.CloseOnExec);
        var stopSignal = Epoll.CreateSignal(0, Epoll.CloseOnExec);
        if (epoll >= 0 && stopSignal >= 0 && Control(epoll, Epoll.Add, stopSignal))
        {
            return new SocketPoller(epoll, stopSignal);
        }

        _ = Epoll.Close(stopSignal);
        _ = Epoll.Close(epoll);
        return null;
    }

    private static bool Control(int epoll, int operation, int descriptor, bool wantsToWrite = false)
    {
        Span<int> epollEvent = [Epoll.Readable | (wantsToWrite ? Epoll.Writable : 0), 0, 0, 0];
        epollEvent[Epoll.TokenWord] = descriptor;
        return Epoll.Control(epoll, operation, descriptor, epollEvent) == 0;
    }

    private void SetWatcher(int descriptor, ISocketWatcher? watcher)
    {
        lock (_watchersLock)
        {
            var watchers = _watchersByDescriptor;
            if (descriptor >= watchers.Length)
            {
                Array.Resize(ref watchers, 2 * (descriptor + 1));
            }

            watchers[descriptor] = watcher;
            _watchersByDescriptor = watchers;
        }
    }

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
        // A signal makes the count negative, and the caller simply comes back.
        var count = Epoll.Wait(_epoll, events, Batch, timeoutMilliseconds: -1);
        var watchers = _watchersByDescriptor;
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
            if (descriptor == _stopSignal)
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
