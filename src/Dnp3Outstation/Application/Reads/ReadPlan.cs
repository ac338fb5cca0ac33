using System.Buffers;
using System.Runtime.InteropServices;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>One piece of a response's static data: a run of samples, or objects that are already encoded.</summary>
internal struct ReadItem
{
    /// <summary>The table's own samples, or null once they have been copied into the plan.</summary>
    public Sample[]? Live;
    public int Next;
    public int End;
    public byte Group;

    /// <summary>The variation, or 0 for each sample's own.</summary>
    public byte Variation;
    public Qualifier Asked;

    /// <summary>The values of octet strings, from the one at <see cref="End"/> less their number.</summary>
    public byte[]?[]? Strings;
    public byte[]? Encoded;
}

/// <summary>
/// The static data that a read has asked for, and how far the response has got.
/// <para>
/// It is empty until a read is planned. Each fragment then moves <see cref="Cursor"/> on, and each confirm commits the deltas that were
/// sent. Its items point at the live samples until <see cref="Snapshot"/>, which a response of several fragments takes. The response's end
/// clears it.
/// </para>
/// </summary>
internal sealed class ReadPlan(MasterSession session)
{
    private const int FewestItems = 16;

    // Both arrays are rented while a response is under way, so that a fleet's polls all use the same few.
    private ReadItem[] _items = [];
    private int _count;
    private Sample[] _copies = [];
    private int _copied;
    private RunningDeltas? _running;
    private List<(int Item, int Position, int Slot, DeltaMark Mark)>? _deltas;
    private int _deltasCommitted;

    public Span<ReadItem> Items => _items.AsSpan(0, _count);

    /// <summary>The first item that is not wholly written.</summary>
    public int Cursor { get; set; }

    public long ObjectCount { get; set; }

    /// <summary>Whether deltas count only as far as those of the response before.</summary>
    public bool RepeatsDeltas { get; set; }

    public bool HasDeltas => _deltas is { Count: > 0 };

    public Span<Sample> SamplesOf(in ReadItem item) => (item.Live ?? _copies).AsSpan(item.Next..item.End);

    /// <summary>Adds an empty item, to be filled in.</summary>
    public ref ReadItem Add()
    {
        if (_count == _items.Length)
        {
            var larger = ArrayPool<ReadItem>.Shared.Rent(Math.Max(2 * _count, FewestItems));
            Items.CopyTo(larger);
            ReturnItems();
            _items = larger;
        }

        _items[_count] = default;
        _count++;
        return ref _items[_count - 1];
    }

    /// <summary>Gives an item its own copy of its samples, which later updates do not reach and the planner may alter.</summary>
    public Span<Sample> Detach(ref ReadItem item)
    {
        if (item.Live is not null)
        {
            var samples = SamplesOf(item);
            if (_copies.Length < _copied + samples.Length)
            {
                var larger = ArrayPool<Sample>.Shared.Rent(2 * (_copied + samples.Length));
                _copies.AsSpan(0, _copied).CopyTo(larger);
                ArrayPool<Sample>.Shared.Return(_copies);
                _copies = larger;
            }

            samples.CopyTo(_copies.AsSpan(_copied));
            item.Live = null;
            item.Next = _copied;
            item.End = _copied + samples.Length;
            _copied = item.End;
        }

        return SamplesOf(item);
    }

    /// <summary>Makes the rest of the response independent of later updates.</summary>
    public void Snapshot()
    {
        foreach (ref var item in Items[Cursor..])
        {
            Detach(ref item);
        }
    }

    /// <summary>The counts that the master has not had, for a sample of the last item, which must be detached.</summary>
    public double TakeDelta(int position, int slot, ref Sample sample)
    {
        _running ??= new(session);
        _deltas ??= [];
        var mark = _running.Offer(slot, ref sample, RepeatsDeltas);
        _deltas.Add((_count - 1, Items[^1].Next + position, slot, mark));
        return sample.Value;
    }

    public void CommitDeltas()
    {
        while (_deltasCommitted < _deltas?.Count)
        {
            var (item, position, slot, mark) = _deltas[_deltasCommitted];
            if (position >= Items[item].Next)
            {
                return;
            }

            if (slot != PointMoves.Removed)
            {
                _running!.Confirm(slot, mark);
            }

            _deltasCommitted++;
        }
    }

    /// <summary>Lets the deltas follow their counters. The samples of a response under way are copies already.</summary>
    public void Follow(PointMoves moves)
    {
        _running?.Follow(moves);
        foreach (ref var delta in CollectionsMarshal.AsSpan(_deltas))
        {
            var successor = delta.Slot == PointMoves.Removed ? null : moves.SuccessorAt(PointType.Counter, delta.Slot);
            delta.Slot = successor?.Slot ?? PointMoves.Removed;
        }
    }

    public void Clear()
    {
        ReturnItems();
        _count = 0;
        _deltas?.Clear();
        Cursor = 0;
        ObjectCount = 0;
        _copied = 0;
        _deltasCommitted = 0;
        if (_copies.Length > 0)
        {
            ArrayPool<Sample>.Shared.Return(_copies);
            _copies = [];
        }
    }

    private void ReturnItems()
    {
        if (_items.Length > 0)
        {
            Items.Clear();
            ArrayPool<ReadItem>.Shared.Return(_items);
            _items = [];
        }
    }
}
