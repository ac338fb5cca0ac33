using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

internal struct QueuedEvent
{
    public long Id;
    public Sample Sample;

    /// <summary>The point's slot.</summary>
    public int Slot;

    /// <summary>What it takes of its buffer's capacity: nothing for a start-up event behind a stored backlog.</summary>
    public int Cost;
    public byte[]? Octets;
}

/// <summary>
/// The events of one type and class, oldest first. Whether a master asks by class, by type or for a count, it gets the front of
/// each lane, so two numbers say what is selected and what is sent.
/// </summary>
internal sealed class Lane(PointKind kind, EventClass eventClass)
{
    private QueuedEvent[] _ring = new QueuedEvent[4];
    private int _head;

    public PointKind Kind => kind;

    public EventClass Class => eventClass;

    public int Count { get; private set; }

    /// <summary>How many of the oldest belong to the response under way.</summary>
    public int Selected { get; set; }

    /// <summary>How many of the selected are in the fragment that awaits its confirm.</summary>
    public int Sent { get; set; }

    /// <summary>How many of the oldest were in the first fragment of the last read that was not a repeat.</summary>
    public int Offered { get; set; }

    public ref QueuedEvent this[int position] => ref _ring[(_head + position) & (_ring.Length - 1)];

    public void Add(in QueuedEvent item)
    {
        if (Count == _ring.Length)
        {
            var larger = new QueuedEvent[Count * 2];
            _ring.AsSpan(_head).CopyTo(larger);
            _ring.AsSpan(0, _head).CopyTo(larger.AsSpan(Count - _head));
            _ring = larger;
            _head = 0;
        }

        this[Count] = item;
        Count++;
    }

    /// <summary>Removes the events whose slot says that their point has been removed, in one pass.</summary>
    public void DropRemoved()
    {
        var kept = 0;
        for (var position = 0; position < Count; position++)
        {
            var item = this[position];
            this[position].Octets = null;
            if (item.Slot == PointMoves.Removed)
            {
                Uncount(kept);
            }
            else
            {
                this[kept] = item;
                kept++;
            }
        }

        Count = kept;
    }

    /// <summary>Puts the events in order of occurrence, behind those that a response has taken.</summary>
    public void Sort()
    {
        var first = Math.Max(Selected, Offered);
        var sorted = Enumerable.Range(first, Count - first).Select(position => this[position]).OrderBy(item => item.Id).ToArray();
        for (var n = 0; n < sorted.Length; n++)
        {
            this[first + n] = sorted[n];
        }
    }

    public void RemoveAt(int position)
    {
        Uncount(position);
        for (; position > 0; position--)
        {
            this[position] = this[position - 1];
        }

        this[0].Octets = null;
        _head = (_head + 1) & (_ring.Length - 1);
        Count--;
    }

    private void Uncount(int position)
    {
        Selected -= position < Selected ? 1 : 0;
        Sent -= position < Sent ? 1 : 0;
        Offered -= position < Offered ? 1 : 0;
    }
}
