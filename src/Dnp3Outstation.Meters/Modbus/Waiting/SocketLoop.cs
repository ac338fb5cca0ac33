using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// One thread that serves the sockets and timers of every Modbus connection on Linux, and runs the code that waits for them. A read
/// then goes from its timer to its points without the thread pool, whose wake-ups cost several times as much as the read.
/// </summary>
/// <remarks>
/// That code calls the application's loggers, handlers and profiles, so a second thread stands by. It sleeps while the worker waits
/// for events, and watches while the worker is busy. If the worker is stuck or crawls for a whole <see cref="Patience"/>, the standby
/// takes the events itself and gives their work to the thread pool, until the worker's turn ends. Like the runtime's own socket thread,
/// the two last as long as the process.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "It lasts as long as the process.")]
internal sealed class SocketLoop
{
    private const int Patience = 10;
    private const int FewestTurnsInPatience = 4;
    private const int SocketsPerTurn = 64;

    // When many meters are due at once, the first replies must not wait until the last request has gone out.
    private const int TimersPerTurn = 8;

    private static readonly Lock SharedLock = new();
    private static SocketLoop? _shared;

    [ThreadStatic]
    private static SocketLoop? _current;

    private readonly EpollSet<Action> _sockets;
    private readonly object _collecting = new();
    private readonly int[] _events = new int[SocketsPerTurn * Epoll.EventWords];
    private readonly Lock _gate = new();
    private readonly Queue<IThreadPoolWorkItem> _ready = new();
    private readonly AutoResetEvent _turnBegan = new(false);

    // Rises when a turn begins and when it ends, so it is odd while the worker runs one.
    private int _turn;
    private int _isWatched;

    private SocketLoop(EpollSet<Action> sockets)
    {
        _sockets = sockets;
        Timers = new(wake: sockets.Signal);
        new Thread(Work) { IsBackground = true, Name = "Modbus" }.UnsafeStart();
        new Thread(StandBy) { IsBackground = true, Name = "Modbus standby" }.UnsafeStart();
    }

    /// <summary>The loop, started if need be; null where there is no epoll.</summary>
    public static SocketLoop? Shared
    {
        get
        {
            lock (SharedLock)
            {
                _shared ??= EpollSet<Action>.TryCreate(Epoll.Readable | Epoll.EdgeTriggered) is { } sockets ? new(sockets) : null;
                return _shared;
            }
        }
    }

    /// <summary>The system's time, with timers that ring on the loop.</summary>
    public LoopTimers Timers { get; }

    /// <summary>Awaited before returning to the application, whose own code is not to run on the loop.</summary>
    public static ConfiguredTaskAwaitable Leave() =>
        Task.CompletedTask.ConfigureAwait(_current is null ? ConfigureAwaitOptions.None : ConfigureAwaitOptions.ForceYielding);

    /// <summary>Runs work soon: on the loop if that is where the caller is, and otherwise on the thread pool.</summary>
    public static void Post(IThreadPoolWorkItem work)
    {
        if (_current is not { } loop)
        {
            ThreadPool.UnsafeQueueUserWorkItem(work, preferLocal: false);
            return;
        }

        lock (loop._gate)
        {
            loop._ready.Enqueue(work);
        }
    }

    /// <summary>Watches a non-blocking socket, which must be removed before it is disposed of.</summary>
    /// <param name="socket">The socket.</param>
    /// <param name="events">What to wait for. An error or a hang-up always counts.</param>
    /// <param name="onReady">Is called for as long as the socket is ready, and perhaps once more. It must neither block nor throw.</param>
    public void Add(Socket socket, int events, Action onReady)
    {
        if (!_sockets.TryAdd(socket, events, onReady, out var cause))
        {
            throw new IOException($"the socket cannot be watched: {cause}");
        }
    }

    public void Remove(Socket socket) => _sockets.Remove(socket);

    private void Work()
    {
        _current = this;
        while (true)
        {
            Collect(longestWait: int.MaxValue);
            RunTurn();
        }
    }

    private void RunTurn()
    {
        Interlocked.Increment(ref _turn);
        if (Interlocked.Exchange(ref _isWatched, 1) == 0)
        {
            _turnBegan.Set();
        }

        while (NextReady() is { } work)
        {
            work.Execute();
        }

        Interlocked.Increment(ref _turn);
    }

    private void StandBy()
    {
        _current = this;
        while (true)
        {
            _turnBegan.WaitOne();
            do
            {
                WatchTurn();
            }
            while (KeepsWatching());
        }
    }

    private void WatchTurn()
    {
        var before = Volatile.Read(ref _turn);
        Thread.Sleep(Patience);
        var turn = Volatile.Read(ref _turn);
        var isHeldUp = int.IsOddInteger(before) && int.IsOddInteger(turn) && (turn - before) / 2 < FewestTurnsInPatience;
        for (var wait = 0; isHeldUp && Volatile.Read(ref _turn) == turn; wait = Patience)
        {
            // The worker may be back by now, and waiting for events with the lock held. Then there is nothing to take over.
            if (Monitor.TryEnter(_collecting))
            {
                Collect(wait);
                Monitor.Exit(_collecting);
            }

            while (NextReady() is { } work)
            {
                ThreadPool.UnsafeQueueUserWorkItem(work, preferLocal: false);
            }
        }
    }

    // A turn that begins meanwhile is either seen here, or finds the flag down and signals.
    private bool KeepsWatching()
    {
        Interlocked.Exchange(ref _isWatched, 0);
        return int.IsOddInteger(Volatile.Read(ref _turn)) && Interlocked.Exchange(ref _isWatched, 1) == 0;
    }

    /// <summary>Waits for sockets and timers, and queues their work. No code of the application's runs here.</summary>
    private void Collect(int longestWait)
    {
        lock (_collecting)
        {
            var count = _sockets.Wait(_events, SocketsPerTurn, Timers.BeginSleep(longestWait));
            var watchers = _sockets.Watchers;
            for (var n = 0; n < count; n++)
            {
                var descriptor = _events[(n * Epoll.EventWords) + Epoll.TokenWord];
                if (descriptor != _sockets.SignalDescriptor)
                {
                    watchers[descriptor]?.Invoke();
                }
            }

            Timers.EndSleep(TimersPerTurn);
        }
    }

    private IThreadPoolWorkItem? NextReady()
    {
        lock (_gate)
        {
            return _ready.TryDequeue(out var work) ? work : null;
        }
    }
}
