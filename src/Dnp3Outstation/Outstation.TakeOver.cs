using Dnp3Outstation.Application;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// Continues from an outstation that this one replaces, as if they shared a store: it gets copies of the queued events, the frozen
    /// values, what masters wrote and the application's state. Points are matched by type and name, and masters by name, unless both
    /// outstations have just one. Call it once, before the first start. It is not needed where both open the same store.
    /// </summary>
    /// <param name="previous">An outstation that has been stopped or disposed of. It is left as it is.</param>
    /// <returns>How many events were left behind, because this outstation does not have their point or their master.</returns>
    /// <exception cref="InvalidOperationException">One of the two is running, or they are the same.</exception>
    public int TakeOverFrom(Outstation previous)
    {
        ArgumentNullException.ThrowIfNull(previous);
        if (previous == this || previous._lifetime.IsRunning || _lifetime.IsRunning)
        {
            throw new InvalidOperationException("An outstation can take over only from another one, while neither is running.");
        }

        using var theirs = previous._runner.Peek();
        using var turn = _runner.Enter();
        return StoredState.HandOver(previous.Station, Station);
    }
}
