using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// Builds an async method whose suspended state is used again. The runtime's pooling builder keeps one for each core, and a gateway
/// has a read suspended for each meter. The method's task must be awaited exactly once.
/// </summary>
[SuppressMessage("Performance", "CA1822", Justification = "The compiler calls these on an instance.")]
internal struct PooledBuilder<T>
{
    private PooledCall<T>? _call;
    private T _result;
    private Exception? _error;

    public readonly ValueTask<T> Task => _call is not null ? new(_call, _call.Version)
        : _error is not null ? ValueTask.FromException<T>(_error)
        : new(_result);

    /// <summary>The same task, without its result.</summary>
    public readonly ValueTask PlainTask => _call is not null ? new(_call, _call.Version)
        : _error is not null ? ValueTask.FromException(_error)
        : default;

    public static PooledBuilder<T> Create() => default;

    public readonly void Start<TMachine>(ref TMachine machine)
        where TMachine : IAsyncStateMachine => default(AsyncTaskMethodBuilder).Start(ref machine);

    public readonly void SetStateMachine(IAsyncStateMachine machine) => default(AsyncTaskMethodBuilder).SetStateMachine(machine);

    public void SetResult(T result)
    {
        if (_call is null)
        {
            _result = result;
        }
        else
        {
            _call.SetResult(result);
        }
    }

    public void SetException(Exception error)
    {
        if (_call is null)
        {
            _error = error;
        }
        else
        {
            _call.SetException(error);
        }
    }

    public void AwaitOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : INotifyCompletion
        where TMachine : IAsyncStateMachine => awaiter.OnCompleted(PooledCall<T>.Suspend(ref _call, ref machine));

    public void AwaitUnsafeOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : ICriticalNotifyCompletion
        where TMachine : IAsyncStateMachine => awaiter.UnsafeOnCompleted(PooledCall<T>.Suspend(ref _call, ref machine));
}

/// <summary>The same for a method with no result.</summary>
internal struct PooledBuilder
{
    private PooledBuilder<bool> _inner;

    public readonly ValueTask Task => _inner.PlainTask;

    public static PooledBuilder Create() => default;

    public readonly void Start<TMachine>(ref TMachine machine)
        where TMachine : IAsyncStateMachine => _inner.Start(ref machine);

    public readonly void SetStateMachine(IAsyncStateMachine machine) => _inner.SetStateMachine(machine);

    public void SetResult() => _inner.SetResult(true);

    public void SetException(Exception error) => _inner.SetException(error);

    public void AwaitOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : INotifyCompletion
        where TMachine : IAsyncStateMachine => _inner.AwaitOnCompleted(ref awaiter, ref machine);

    public void AwaitUnsafeOnCompleted<TAwaiter, TMachine>(ref TAwaiter awaiter, ref TMachine machine)
        where TAwaiter : ICriticalNotifyCompletion
        where TMachine : IAsyncStateMachine => _inner.AwaitUnsafeOnCompleted(ref awaiter, ref machine);
}
