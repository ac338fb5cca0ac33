using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// Whether the outstation has a store, so that the state set by an <see cref="UpdateBatch"/> survives a restart of the process.
    /// </summary>
    public bool HasStore => _runner.Store is not null;

    /// <summary>Gives one point a value. Without a time, its event takes the outstation's clock.</summary>
    /// <exception cref="ArgumentException">The point is not this outstation's.</exception>
    public void Update<T>(
        Point<T> point, T value, Quality quality = Quality.Online, Timestamp? time = null, UpdateMode mode = UpdateMode.Detect)
    {
        var change = Change.Of(point, value, quality, time, mode);
        _runner.Update(new(in change), null);
    }

    /// <summary>Applies a batch as one step: no response shows a part of it. The batch is left as it is.</summary>
    /// <exception cref="ArgumentException">Its points are not this outstation's; nothing has changed.</exception>
    public void Update(UpdateBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        _runner.Update([], batch);
    }

    /// <summary>The value that a master would read now.</summary>
    public PointValue<T> Read<T>(Point<T> point)
    {
        using var scope = _runner.Peek();
        return Station.Database.Read((Point<T>)Station.Own(point));
    }

    /// <summary>A point's options in force, with any deadband that a master has written.</summary>
    public PointOptions GetOptions(Point point)
    {
        using var scope = _runner.Peek();
        return Station.Database[point.Type].OptionsAt(Station.Own(point).Slot);
    }

    /// <summary>
    /// How many more events of a type fit in every master's buffer before one is dropped. A source that can wait, such as a log, uses this.
    /// </summary>
    public int GetEventRoom(PointType type)
    {
        using var scope = _runner.Peek();
        return Station.Sessions.Min(session => session.Events.RoomFor(type));
    }

    /// <summary>
    /// A value that was saved with <c>UpdateBatch.SetState</c>, in this run or, with a store, in an earlier one. Null if there is none.
    /// </summary>
    public byte[]? GetState(string key)
    {
        using var scope = _runner.Peek();
        return Station.Context.Journal.Get(StateKeys.Application(key))?.ToArray();
    }

    /// <summary>A value that <see cref="UpdateBatch.SetPointState"/> has kept for the point of this type and name; or null.</summary>
    /// <exception cref="ArgumentException">The point is not this outstation's.</exception>
    public byte[]? GetPointState(Point point, string key)
    {
        ArgumentNullException.ThrowIfNull(point);
        using var scope = _runner.Peek();
        Station.Own(point);
        var journal = Station.Context.Journal;
        return journal.Get(point, StateKeys.Application(key))?.ToArray();
    }

    /// <summary>The orphaned points: those that have data in the store, but are not declared.</summary>
    public IReadOnlyList<OrphanedPoint> GetOrphanedPoints() => _runner.OrphanedPoints;
}
