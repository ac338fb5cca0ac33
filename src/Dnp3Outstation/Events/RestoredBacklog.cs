using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

/// <summary>
/// The events that a queue took from the store and still holds. While there are any, it tells which new events only report the start-up:
/// those of a point up to the first that shows it online.
/// </summary>
internal sealed class RestoredBacklog
{
    // Enough for a meter that is lost at first and then answers. A point that goes on changing while offline is reporting news.
    private const int MostForAPoint = 3;

    private readonly Dictionary<(PointType Type, int Index), int> _startUpEvents = [];
    private long _lastId;
    private int _count;

    public bool IsEmpty => _count == 0;

    public void Add(long id)
    {
        _lastId = Math.Max(_lastId, id);
        _count++;
    }

    public void Remove(long id) => _count -= id <= _lastId ? 1 : 0;

    /// <summary>Notes a new event, and returns whether it is one of the start-up.</summary>
    public bool NoteEvent(PointKind kind, in Sample sample)
    {
        var before = _startUpEvents.GetValueOrDefault((kind.Type, sample.Index));
        if (kind.IsFrozen || kind.IsCommand || before == MostForAPoint)
        {
            return false;
        }

        var isOnline = kind.Type == PointType.OctetString || (sample.Flags & (int)Quality.Online) != 0;
        _startUpEvents[(kind.Type, sample.Index)] = isOnline ? MostForAPoint : before + 1;
        return true;
    }
}
