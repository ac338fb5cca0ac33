using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Events;

// What a change of points or masters does to a queue. Events that await their confirm go on doing so.
internal sealed partial class EventQueue
{
    /// <summary>Gives each event to its point's successor. Those without one leave the queue but not the store, and are returned.</summary>
    public List<StoredEvent> Follow(PointMoves moves)
    {
        List<StoredEvent> left = [];
        BookAll(-1);
        foreach (var number in _occupied)
        {
            var lane = _lanes[number]!;
            for (var position = 0; position < lane.Count; position++)
            {
                ref var item = ref lane[position];
                if (moves.SuccessorAt(lane.Kind.Type, item.Slot) is { } successor)
                {
                    item.Slot = successor.Slot;
                    item.Sample.Index = (ushort)successor.Index.Value;
                }
                else
                {
                    left.Add(Describe(lane, item));
                    item.Slot = PointMoves.Removed;
                    Uncount(item.Id);
                }
            }

            lane.DropRemoved();
            _occupied -= lane.Count == 0 ? LaneSet.Only(number) : default;
        }

        BookAll(+1);
        return left;
    }

    /// <summary>Queues stored events among the present ones, whatever the room.</summary>
    public void Insert(IEnumerable<(PointKind Kind, EventClass Class, QueuedEvent Item)> events)
    {
        HashSet<Lane> grown = [];
        foreach (var (kind, eventClass, item) in events)
        {
            grown.Add(Enqueue(kind, eventClass, item with { Cost = Budget.CostOf(kind, item.Sample.Variation) }));
        }

        foreach (var lane in grown)
        {
            lane.Sort();
        }
    }

    private void BookAll(int direction)
    {
        foreach (var number in _occupied)
        {
            var lane = _lanes[number]!;
            for (var position = 0; position < lane.Count; position++)
            {
                Budget.Book(lane, lane[position], direction);
            }
        }
    }
}
