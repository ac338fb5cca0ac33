using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>Lets one request use a line at a time. Urgent ones go first, so that a control does not wait for every unit's poll.</summary>
internal sealed class LineTurn
{
    private readonly Lock _gate = new();

    // The line is free or taken. A release passes it straight to the next waiter, who has it once it is in neither queue.
    private readonly LinkedList<Wakeup> _urgent = new();
    private readonly LinkedList<Wakeup> _routine = new();
    private readonly Stack<LinkedListNode<Wakeup>> _spare = new();
    private bool _isTaken;

    public ValueTask TakeAsync(bool isUrgent, CancellationToken cancellationToken)
    {
        if (cancellationToken.IsCancellationRequested)
        {
            return ValueTask.FromCanceled(cancellationToken);
        }

        LinkedListNode<Wakeup> waiter;
        lock (_gate)
        {
            if (!_isTaken)
            {
                _isTaken = true;
                return default;
            }

            waiter = _spare.TryPop(out var spare) ? spare : new(new(TimeProvider.System));
            (isUrgent ? _urgent : _routine).AddLast(waiter);
        }

        return WaitAsync(waiter, cancellationToken);
    }

    public void Release()
    {
        lock (_gate)
        {
            var next = _urgent.First ?? _routine.First;
            _isTaken = next is not null;
            next?.List!.Remove(next);
            next?.Value.Set();
        }
    }

    [AsyncMethodBuilder(typeof(PooledBuilder))]
    private async ValueTask WaitAsync(LinkedListNode<Wakeup> waiter, CancellationToken cancellationToken)
    {
        try
        {
            do
            {
                await waiter.Value.Wait(cancellationToken);
            }
            while (!TryClaim(waiter));
        }
        catch (OperationCanceledException)
        {
            Withdraw(waiter);
            throw;
        }
    }

    private bool TryClaim(LinkedListNode<Wakeup> waiter)
    {
        lock (_gate)
        {
            if (waiter.List is not null)
            {
                return false;
            }

            _spare.Push(waiter);
            return true;
        }
    }

    private void Withdraw(LinkedListNode<Wakeup> waiter)
    {
        lock (_gate)
        {
            if (waiter.List is { } queue)
            {
                queue.Remove(waiter);
            }
            else
            {
                Release();
            }
        }
    }
}
