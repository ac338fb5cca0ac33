namespace Dnp3Outstation.Meters.Modbus;

/// <summary>Lets one request use a line at a time. Urgent ones go first, so that a control does not wait for every unit's poll.</summary>
internal sealed class LineTurn
{
    private readonly Lock _gate = new();
    private readonly Queue<TaskCompletionSource> _urgent = new();
    private readonly Queue<TaskCompletionSource> _routine = new();
    private bool _isTaken;

    public async ValueTask TakeAsync(bool isUrgent, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        TaskCompletionSource granted;
        lock (_gate)
        {
            if (!_isTaken)
            {
                _isTaken = true;
                return;
            }

            granted = new(TaskCreationOptions.RunContinuationsAsynchronously);
            (isUrgent ? _urgent : _routine).Enqueue(granted);
        }

        using var registration = cancellationToken.Register(() => granted.TrySetCanceled(cancellationToken));
        await granted.Task.ConfigureAwait(false);
    }

    public void Release()
    {
        // One that has been cancelled meanwhile is passed over.
        while (NextOrFree() is { } next && !next.TrySetResult())
        {
        }
    }

    private TaskCompletionSource? NextOrFree()
    {
        lock (_gate)
        {
            _isTaken = _urgent.TryDequeue(out var next) || _routine.TryDequeue(out next);
            return next;
        }
    }
}
