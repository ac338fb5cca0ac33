using System.Runtime.CompilerServices;
using System.Threading.Tasks.Sources;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>A suspended call of a method that <see cref="PooledBuilder{T}"/> builds. Taking its result frees it for another.</summary>
internal abstract class PooledCall<T> : IValueTaskSource<T>, IValueTaskSource
{
    private ManualResetValueTaskSourceCore<T> _completion;

    public short Version => _completion.Version;

    /// <summary>Moves a method's state off the stack, if it is still there, and returns what resumes it.</summary>
    public static Action Suspend<TMachine>(ref PooledCall<T>? call, ref TMachine machine)
        where TMachine : IAsyncStateMachine
    {
        if (call is not Of<TMachine> suspended)
        {
            suspended = Of<TMachine>.Rent();

            // The field is inside the state, and both copies need it.
            call = suspended;
            suspended.Machine = machine;
        }

        suspended.Context = ExecutionContext.Capture();
        return suspended.Resume;
    }

    public void SetResult(T result) => _completion.SetResult(result);

    public void SetException(Exception error) => _completion.SetException(error);

    public ValueTaskSourceStatus GetStatus(short token) => _completion.GetStatus(token);

    public void OnCompleted(Action<object?> continuation, object? state, short token, ValueTaskSourceOnCompletedFlags flags) =>
        _completion.OnCompleted(continuation, state, token, flags);

    public T GetResult(short token)
    {
        try
        {
            return _completion.GetResult(token);
        }
        finally
        {
            _completion.Reset();
            Free();
        }
    }

    void IValueTaskSource.GetResult(short token) => GetResult(token);

    protected abstract void Free();

    private sealed class Of<TMachine> : PooledCall<T>
        where TMachine : IAsyncStateMachine
    {
        public TMachine? Machine;

        private static readonly Lock Gate = new();
        private static Of<TMachine>? _free;

        private Of<TMachine>? _nextFree;

        private Of() => Resume = Run;

        public Action Resume { get; }

        public ExecutionContext? Context { get; set; }

        public static Of<TMachine> Rent()
        {
            lock (Gate)
            {
                var call = _free ?? new();
                _free = call._nextFree;
                return call;
            }
        }

        protected override void Free()
        {
            Machine = default;
            Context = null;
            lock (Gate)
            {
                _nextFree = _free;
                _free = this;
            }
        }

        private void Run()
        {
            if (Context is null)
            {
                Machine!.MoveNext();
            }
            else
            {
                ExecutionContext.Run(Context, static call => ((Of<TMachine>)call!).Machine!.MoveNext(), this);
            }
        }
    }
}
