using Dnp3Outstation.Application;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// Completes when no control, freeze or write is waiting for its answer. Stopping cancels those, so await this first where that
    /// matters. Each ends within <see cref="Options.OutstationOptions.HandlerTimeout"/>, but masters can go on sending new ones.
    /// </summary>
    public Task WaitUntilAnsweredAsync(CancellationToken cancellationToken = default) =>
        _runner.WhenAnswered().WaitAsync(cancellationToken);

    /// <summary>
    /// Continues from an outstation that this one replaces, as if they shared a store: it gets copies of the queued events, the frozen
    /// values, what masters wrote and the application's state. Points are matched by type and name, and masters by name, unless both
    /// outstations have just one. A master's retry of its last control gets the first answer, and does not act again. Call it once,
    /// before the first start.
    /// </summary>
    /// <param name="previous">An outstation that has been stopped or disposed of. It can be started again.</param>
    /// <param name="hasSameStore">True if this one has opened the other's store, and so lacks only the last controls.</param>
    /// <returns>How many events were left behind, because this outstation does not have their point or their master.</returns>
    /// <exception cref="InvalidOperationException">One of the two is running, or they are the same.</exception>
    public int TakeOverFrom(Outstation previous, bool hasSameStore = false)
    {
        ArgumentNullException.ThrowIfNull(previous);
        if (previous == this || previous._lifetime.IsRunning || _lifetime.IsRunning)
        {
            throw new InvalidOperationException("An outstation can take over only from another one, while neither is running.");
        }

        using var theirs = previous._runner.Peek();
        using var turn = _runner.Enter();
        var earlier = previous.Station.Sessions;
        foreach (var session in Station.Sessions)
        {
            var same = earlier.Length == 1 && Station.Sessions.Length == 1
                ? earlier[0]
                : Array.Find(earlier, old => old.Name == session.Name);
            if (same is not null)
            {
                session.Requests.Continue(same.Requests, previous.Station.Clock.Elapsed - turn.Now);
            }
        }

        return hasSameStore ? 0 : StoredState.HandOver(previous.Station, Station);
    }
}
