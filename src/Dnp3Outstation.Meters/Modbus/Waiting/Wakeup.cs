using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// What one flow of control awaits again and again, with no allocation. It is Clear until it is Set, which ends one wait and makes it
/// Clear again. It is Awaited while a wait is suspended. A wait may end for an earlier cause, so the waiter looks at what it waits for.
/// </summary>
/// <param name="time">The source of its timer.</param>
internal sealed class Wakeup(TimeProvider time) : ICriticalNotifyCompletion, IThreadPoolWorkItem, IDisposable
{
    private const int Clear = 0, IsSet = 1, Awaited = 2;

    private int _state;
    private Action? _continuation;
    private CancellationToken _token;
    private CancellationTokenRegistration _registration;
    private ITimer? _timer;
    private bool _hasTimeout;

    public bool IsCompleted => Volatile.Read(ref _state) == IsSet || _token.IsCancellationRequested;

    /// <summary>Ends the present wait or the next. The waiter never runs inside this call, so any lock may be held.</summary>
    public void Set()
    {
        if (Interlocked.Exchange(ref _state, IsSet) == Awaited)
        {
            SocketLoop.Post(this);
        }
    }

    /// <summary>Sets it at an interval from now on. Its waits then take no timeout.</summary>
    public void SetEvery(TimeSpan interval) => StartTimer(interval, interval);

    /// <summary>To be awaited at once. The wait throws if the token is cancelled.</summary>
    public Wakeup Wait(CancellationToken cancellationToken)
    {
        // The next wait most likely has the same token, so the registration stays.
        if (cancellationToken != _token)
        {
            _registration.Unregister();
            _token = cancellationToken;
            _registration = cancellationToken.UnsafeRegister(static wakeup => ((Wakeup)wakeup!).Set(), this);
        }

        return this;
    }

    /// <summary>The same, but the wait also ends when the time is up.</summary>
    public Wakeup Wait(TimeSpan timeout, CancellationToken cancellationToken)
    {
        _hasTimeout = !Wait(cancellationToken).IsCompleted;
        if (_hasTimeout)
        {
            StartTimer(timeout, Timeout.InfiniteTimeSpan);
        }

        return this;
    }

    public Wakeup GetAwaiter() => this;

    public void OnCompleted(Action continuation) => throw new NotSupportedException("Only an async method can wait.");

    public void UnsafeOnCompleted(Action continuation)
    {
        _continuation = continuation;
        if (Interlocked.CompareExchange(ref _state, Awaited, Clear) != Clear)
        {
            SocketLoop.Post(this);
        }
    }

    public void GetResult()
    {
        if (_hasTimeout)
        {
            _hasTimeout = false;
            _timer!.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        Interlocked.Exchange(ref _state, Clear);
        _token.ThrowIfCancellationRequested();
    }

    public void Execute() => _continuation!();

    public void Dispose()
    {
        _registration.Unregister();
        _timer?.Dispose();
    }

    private void StartTimer(TimeSpan dueTime, TimeSpan period)
    {
        if (_timer is null)
        {
            _timer = time.CreateTimer(static wakeup => ((Wakeup)wakeup!).Ring(), this, dueTime, period);
        }
        else
        {
            _timer.Change(dueTime, period);
        }
    }

    // A timer's thread holds no lock and has nothing else to do, so the waiter runs on it.
    private void Ring()
    {
        if (Interlocked.Exchange(ref _state, IsSet) == Awaited)
        {
            Execute();
        }
    }
}
