using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Events;

/// <summary>
/// One master's events. Each <see cref="Lane"/> counts how many of its oldest are selected, and how many of those are sent.
/// <code>
/// An event is        Event                                        Next
/// Queued             a read or an unsolicited response takes it   Selected
/// Selected           it is written into a fragment                Sent
/// Sent               that fragment's confirm                      removed
/// Selected or Sent   the response is abandoned                    Queued
/// any                it is the oldest in a buffer that is full    removed, and the overflow bit is set
/// </code>
/// A confirm clears the overflow bit if it makes room in the buffer that overflowed, and nothing was lost since its fragment was built.
/// </summary>
internal sealed partial class EventQueue(string master, EventBufferOptions options, Journal journal)
{
    // The lanes and the budget are made with the first event, so that they do not lie among what every poll reads.
    private Lane?[] _lanes = [];
    private RestoredBacklog? _backlog;
    private LaneSet _occupied;
    private LaneSet _selected;
    private LaneSet _overflowed;

    // A loss after the fragment was built is news to the master, so that fragment's confirm must not clear the bit.
    private bool _lostSinceSent;

    public int Count { get; private set; }

    public bool HasOverflowed => !_overflowed.IsEmpty;

    public long Lost { get; private set; }

    public long Confirmed { get; private set; }

    /// <summary>The class bits, which count events not yet sent, and the overflow bit.</summary>
    public Indications Indications
    {
        get
        {
            var bits = _overflowed.IsEmpty ? Indications.None : Indications.EventBufferOverflow;
            foreach (var number in _occupied)
            {
                var lane = _lanes[number]!;
                bits |= lane.Count > lane.Sent ? (Indications)(1 << (int)lane.Class) : Indications.None;
            }

            return bits;
        }
    }

    public int RoomFor(PointType type) => Budget.RoomFor(type);

    public double Fill => Budget.Fill;

    private EventBudget Budget => field ??= new(options);

    /// <summary>Whether one of the newest events is still here. It looks from the back, so an old one takes long.</summary>
    public bool Holds(PointType type, long id)
    {
        foreach (var number in LaneSet.Of(type) & _occupied)
        {
            var lane = _lanes[number]!;
            for (var n = lane.Count - 1; n >= 0 && lane[n].Id >= id; n--)
            {
                if (lane[n].Id == id)
                {
                    return true;
                }
            }
        }

        return false;
    }

    public int CountIn(LaneSet lanes)
    {
        var count = 0;
        foreach (var number in lanes & _occupied)
        {
            count += _lanes[number]!.Count;
        }

        return count;
    }

    /// <summary>Queues an event. Its size is that of the master's default variation, or with 0 of its own.</summary>
    public void Add(PointKind kind, EventClass eventClass, in QueuedEvent item, byte variation)
    {
        if (Budget.Capacity(kind.Type, eventClass) == 0)
        {
            return;
        }

        var free = Budget.Free(kind.Type, eventClass);
        var isStartUp = _backlog?.NoteEvent(kind, item.Sample) == true;
        if (isStartUp && free < -Budget.Capacity(kind.Type, eventClass))
        {
            // Restart after restart has filled the buffer twice over. The master can read the present value, but not the backlog's.
            NoteLoss(Budget.Rivals(kind.Type, eventClass));
            return;
        }

        var cost = isStartUp ? 0 : Budget.CostOf(kind, variation == 0 ? item.Sample.Variation : variation);
        var lane = Enqueue(kind, eventClass, item with { Cost = cost });
        journal.Pending?.Added.Add(Describe(lane, item));

        // A restored backlog may exceed the capacity. It is kept, and only stops growing.
        while (Budget.Free(kind.Type, eventClass) < Math.Min(0, free))
        {
            DropOldest(Budget.Rivals(kind.Type, eventClass));
        }
    }

    /// <summary>Queues a stored event, whatever the room.</summary>
    public void Restore(PointKind kind, EventClass eventClass, in QueuedEvent item)
    {
        Enqueue(kind, eventClass, item with { Cost = Budget.CostOf(kind, item.Sample.Variation) });
        _backlog ??= new();
        _backlog.Add(item.Id);
    }

    public void RestoreOverflow() => _overflowed = journal.Get(StateKeys.Overflow(master)) is null ? default : LaneSet.All;

    /// <summary>Adds the oldest events of these lanes, up to a limit, to the response being planned.</summary>
    public void Select(LaneSet lanes, int limit = int.MaxValue)
    {
        lanes &= _occupied;
        _selected |= lanes;
        if (limit >= Count)
        {
            foreach (var number in lanes)
            {
                _lanes[number]!.Selected = _lanes[number]!.Count;
            }

            return;
        }

        for (; limit > 0 && Oldest(lanes, unsent: false) is { } lane; limit--)
        {
            lane.Selected++;
        }
    }

    /// <summary>Takes the events that are newer than this one out of the response being planned.</summary>
    public void DeselectAfter(long id)
    {
        foreach (var number in _selected)
        {
            var lane = _lanes[number]!;
            while (lane.Selected > 0 && lane[lane.Selected - 1].Id > id)
            {
                lane.Selected--;
            }
        }
    }

    /// <summary>The lane whose event at <see cref="Lane.Sent"/> is the next to send, or null when all that is selected has been.</summary>
    public Lane? NextToSend() => Oldest(_selected, unsent: true);

    public void BeginFragment() => _lostSinceSent = false;

    public void MarkOffered()
    {
        foreach (var number in _occupied)
        {
            _lanes[number]!.Offered = _lanes[number]!.Sent;
        }
    }

    /// <summary>Keeps the next confirm from clearing the overflow bit.</summary>
    public void KeepOverflow() => _lostSinceSent = true;

    /// <summary>Frees what was selected or sent, to be sent again.</summary>
    public void Release()
    {
        foreach (var number in _selected)
        {
            _lanes[number]!.Selected = 0;
            _lanes[number]!.Sent = 0;
        }

        _selected = default;
    }

    /// <summary>Removes what was sent, and lists it in order of occurrence for a caller who wants to know.</summary>
    public void Confirm(List<StoredEvent>? removed)
    {
        LaneSet eased = default;
        foreach (var number in _selected)
        {
            var lane = _lanes[number]!;
            eased |= lane.Sent > 0 ? Budget.Rivals(lane.Kind.Type, lane.Class) : default;
            Confirmed += lane.Sent;
            while (lane.Sent > 0)
            {
                removed?.Add(Describe(lane, lane[0]));
                Remove(number, 0);
            }
        }

        removed?.Sort((left, right) => left.Key.Id.CompareTo(right.Key.Id));
        if (!_overflowed.IsEmpty && !_lostSinceSent)
        {
            SetOverflowed((_overflowed - eased) & _occupied);
        }
    }

    /// <summary>Every event, in order of occurrence.</summary>
    public List<StoredEvent> ToList() =>
    [
        .. _lanes.OfType<Lane>().SelectMany(lane => Enumerable.Range(0, lane.Count).Select(position => Describe(lane, lane[position])))
            .OrderBy(stored => stored.Key.Id),
    ];

    public void Discard()
    {
        foreach (var number in _occupied)
        {
            while (_lanes[number]!.Count > 0)
            {
                Remove(number, 0);
            }
        }
    }

    private Lane Enqueue(PointKind kind, EventClass eventClass, in QueuedEvent item)
    {
        var number = LaneSet.NumberOf(kind.Type, eventClass);
        if (_lanes.Length == 0)
        {
            _lanes = new Lane?[LaneSet.Count];
        }

        ref var lane = ref _lanes[number];
        lane ??= new(kind, eventClass);
        lane.Add(item);
        Budget.Book(lane, item, +1);
        _occupied |= LaneSet.Only(number);
        Count++;
        return lane;
    }

    private Lane? Oldest(LaneSet lanes, bool unsent)
    {
        Lane? oldest = null;
        var oldestId = long.MaxValue;
        foreach (var number in lanes)
        {
            var lane = _lanes[number]!;
            var (position, end) = unsent ? (lane.Sent, lane.Selected) : (lane.Selected, lane.Count);
            if (position < end && lane[position].Id < oldestId)
            {
                oldest = lane;
                oldestId = lane[position].Id;
            }
        }

        return oldest;
    }

    private void DropOldest(LaneSet rivals)
    {
        // Where the shares add up to more than the pool, they cannot all be kept.
        var (number, position) = FindVictim(rivals, spareShares: true) ?? FindVictim(rivals, spareShares: false)!.Value;
        Remove(number, position);
        NoteLoss(rivals);
    }

    private void NoteLoss(LaneSet rivals)
    {
        Lost++;
        _lostSinceSent = true;
        SetOverflowed(_overflowed | rivals);
    }

    private (int Lane, int Position)? FindVictim(LaneSet rivals, bool spareShares)
    {
        (int, int)? victim = null;
        var victimId = long.MaxValue;
        foreach (var number in rivals & _occupied)
        {
            var lane = _lanes[number]!;
            for (var position = 0; position < lane.Count && lane[position].Id < victimId; position++)
            {
                if (!spareShares || !Budget.IsGuaranteed(lane, lane[position]))
                {
                    victim = (number, position);
                    victimId = lane[position].Id;
                }
            }
        }

        return victim;
    }

    private void Remove(int number, int position)
    {
        var lane = _lanes[number]!;
        journal.Pending?.Removed.Add(new(master, lane[position].Id));
        Budget.Book(lane, lane[position], -1);
        Uncount(lane[position].Id);
        lane.RemoveAt(position);
        _occupied -= lane.Count == 0 ? LaneSet.Only(number) : default;
    }

    private void Uncount(long id)
    {
        Count--;
        _backlog?.Remove(id);
        if (_backlog is { IsEmpty: true })
        {
            _backlog = null;
        }
    }

    private void SetOverflowed(LaneSet lanes)
    {
        if (lanes.IsEmpty && !_overflowed.IsEmpty && journal.Pending is not null)
        {
            journal.Remove(StateKeys.Overflow(master));
        }
        else if (!lanes.IsEmpty && _overflowed.IsEmpty && journal.Pending is not null)
        {
            journal.Set(StateKeys.Overflow(master), [1]);
        }

        _overflowed = lanes;
    }

    private StoredEvent Describe(Lane lane, in QueuedEvent item) => new()
    {
        Key = new(master, item.Id),
        Type = lane.Kind.Type,
        Index = item.Sample.Index,
        Class = lane.Class,
        Variation = item.Sample.Variation,
        Value = item.Sample.Value,
        Flags = item.Sample.Flags,
        Time = item.Sample.Time,
        Counts = item.Sample.Counts,
        Octets = item.Octets,
    };
}
