using Dnp3Outstation.Application;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Events;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Runtime;

namespace Dnp3Outstation;

public sealed partial class Outstation
{
    /// <summary>
    /// From now on, keeps the last 100 events and controls and the age of each point. A poll costs no more, and an update that changes
    /// something costs a reading of the clock. Calling it again does nothing.
    /// </summary>
    public void KeepHistory()
    {
        using var scope = _runner.Peek();
        Station.Context.History ??= new(Station.Clock.Elapsed, _runner.Services.Time);
        Station.Database.ChangedAt ??= [];
    }

    /// <summary>Every declared point at one moment, by type and index.</summary>
    public IReadOnlyList<PointState> GetPointStates()
    {
        using var scope = _runner.Peek();
        var (database, now, since) = (Station.Database, Station.Clock.Elapsed, Station.Context.History?.Since);
        List<PointState> states = new(database.Map.Count);
        foreach (var table in database.InUse.Where(table => !table.Kind.IsFrozen))
        {
            for (var slot = 0; slot < table.Points.Length; slot++)
            {
                var (point, sample) = (table.Points[slot], table.Samples[slot]);
                var quality = point switch
                {
                    OctetString when table.Strings![slot] is null => Quality.Restart,
                    OctetString or TimeAndInterval => Quality.Online,
                    _ => (Quality)sample.Flags,
                };
                var changedAt = database.ChangedAt?.TryGetValue(point, out var at) == true ? at : since;
                states.Add(new(point.Handle, sample.Value, quality, now - changedAt));
            }
        }

        return states;
    }

    /// <summary>
    /// The response that a master would get now to a read of one point, in the variation of a class 0 poll and with no indications. Nothing
    /// is sent or changed. It has no object if there is no such point, or if the variation is a delta.
    /// </summary>
    /// <param name="type">The type, which may be a frozen one.</param>
    /// <param name="index">The index.</param>
    /// <param name="master">An index into <see cref="Masters"/>.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such master.</exception>
    public DecodedFragment PreviewRead(PointType type, PointIndex index, int master = 0)
    {
        const byte OnlyFragment = 0xC0;
        byte[] objects;
        using (_runner.Peek())
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)master, (uint)Station.Sessions.Length, nameof(master));
            objects = ReadPreview.Of(Station.Sessions[master], PointKind.Of(type), index.Value);
        }

        return DecodedFragment.Decode([OnlyFragment, (byte)FunctionCode.Response, 0, 0, .. objects])!;
    }

    /// <summary>The last events since <see cref="KeepHistory"/>, oldest first.</summary>
    public IReadOnlyList<RecentEvent> GetRecentEvents()
    {
        using var scope = _runner.Peek();
        IEnumerable<RecentEvent> events = Station.Context.History?.Events ?? [];
        return [.. events.Select(item => item with { IsQueued = Station.Sessions.Any(each => each.Events.Holds(item.Type, item.Id)) })];
    }

    /// <summary>The last controls since <see cref="KeepHistory"/>, oldest first.</summary>
    public IReadOnlyList<RecentControl> GetRecentControls()
    {
        using var scope = _runner.Peek();
        return Station.Context.History?.Controls.ToArray() ?? [];
    }

    /// <summary>Each master's event buffer, in the order of <see cref="Masters"/>.</summary>
    public IReadOnlyList<EventQueueStatus> GetEventQueues()
    {
        using var scope = _runner.Peek();
        return Array.ConvertAll(Station.Sessions, session => new EventQueueStatus(
            session.Name,
            session.Events.CountIn(LaneSet.Of(EventClass.Class1)),
            session.Events.CountIn(LaneSet.Of(EventClass.Class2)),
            session.Events.CountIn(LaneSet.Of(EventClass.Class3)),
            session.Events.Fill));
    }

    /// <summary>
    /// The frames that were ignored because of their link addresses, for the last 8 pairs of addresses on each channel. They are normal on
    /// a multi-drop line. Elsewhere they mean that a master has a wrong address.
    /// </summary>
    public IReadOnlyList<StrayFrames> GetStrayFrames() => [.. Channels.SelectMany(channel => ChannelRouter.Of(channel).Strays.List())];
}
