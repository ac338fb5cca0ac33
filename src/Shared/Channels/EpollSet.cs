using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Channels;

/// <summary>An epoll instance, the watcher of each of its sockets, and a signal that wakes the thread that waits on it.</summary>
internal sealed class EpollSet<TWatcher>(int epoll, int signal)
    where TWatcher : class
{
    private readonly Lock _gate = new();
    private volatile TWatcher?[] _watchers = [];

    /// <summary>The descriptor that the signal's events carry.</summary>
    public int SignalDescriptor => signal;

    /// <summary>By descriptor. Read it after <see cref="Wait"/>, so that it covers every socket that has an event.</summary>
    public TWatcher?[] Watchers => _watchers;

    /// <summary>Null where there is no epoll.</summary>
    public static EpollSet<TWatcher>? TryCreate(int signalEvents)
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        var epoll = Epoll.Create(Epoll.CloseOnExec);
        var signal = Epoll.CreateSignal(0, Epoll.CloseOnExec);
        var set = new EpollSet<TWatcher>(epoll, signal);
        if (epoll >= 0 && signal >= 0 && set.Control(Epoll.Add, signal, signalEvents))
        {
            return set;
        }

        set.Close();
        return null;
    }

    /// <summary>Watches a non-blocking socket, which must be removed before it is disposed of.</summary>
    public bool TryAdd(Socket socket, int events, TWatcher watcher, [NotNullWhen(false)] out string? cause)
    {
        SetWatcher(Descriptor(socket), watcher);
        if (Control(Epoll.Add, Descriptor(socket), events))
        {
            cause = null;
            return true;
        }

        cause = Marshal.GetLastPInvokeErrorMessage();
        SetWatcher(Descriptor(socket), null);
        return false;
    }

    public void Change(Socket socket, int events) => Control(Epoll.Modify, Descriptor(socket), events);

    public void Remove(Socket socket)
    {
        Control(Epoll.Delete, Descriptor(socket), 0);
        SetWatcher(Descriptor(socket), null);
    }

    /// <summary>Returns the number of events. A signal of the process makes it negative, and the caller simply comes back.</summary>
    public int Wait(Span<int> events, int capacity, int timeoutMilliseconds) => Epoll.Wait(epoll, events, capacity, timeoutMilliseconds);

    public void Signal() => _ = Epoll.Signal(signal, 1);

    public void Close()
    {
        _ = Epoll.Close(signal);
        _ = Epoll.Close(epoll);
    }

    private static int Descriptor(Socket socket) => (int)socket.SafeHandle.DangerousGetHandle();

    private bool Control(int operation, int descriptor, int events)
    {
        Span<int> epollEvent = [events, 0, 0, 0];
        epollEvent[Epoll.TokenWord] = descriptor;
        return Epoll.Control(epoll, operation, descriptor, epollEvent) == 0;
    }

    private void SetWatcher(int descriptor, TWatcher? watcher)
    {
        lock (_gate)
        {
            var watchers = _watchers;
            if (descriptor >= watchers.Length)
            {
                Array.Resize(ref watchers, 2 * (descriptor + 1));
            }

            watchers[descriptor] = watcher;
            _watchers = watchers;
        }
    }
}
