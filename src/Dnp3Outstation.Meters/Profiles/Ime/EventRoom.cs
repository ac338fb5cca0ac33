using Dnp3Outstation.Events;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Says whether events can be made without pushing any out of a master's buffer.</summary>
internal sealed class EventRoom(Outstation outstation, bool keepsRoomForEnergies)
{
    private const int EnergiesInRecord = 4;

    public bool BuffersAreEmpty => outstation.GetStatus().Masters.All(master => master.QueuedEvents == 0);

    public bool Fits(PointType type, int count)
    {
        // Where the types share their room, analog events that nobody polls must not take the last of it.
        var room = outstation.GetEventRoom(type);
        var mustLeaveRoom = keepsRoomForEnergies && type != PointType.Counter
            && outstation.Masters.Any(master => master.Events.Policy != EventBufferPolicy.PerType);
        return room >= count && (!mustLeaveRoom || room - count >= EnergiesInRecord || BuffersAreEmpty);
    }

    public string DescribeQueues() => string.Join(", ", outstation.GetStatus().Masters.Where(master => master.QueuedEvents > 0)
        .Select(master => $"{master.QueuedEvents} for master {master.Name}"));
}
