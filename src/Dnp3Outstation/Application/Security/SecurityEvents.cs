using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application.Security;

/// <summary>
/// The events of the security statistics, which are selected, sent and confirmed together with those of the points. Anyone on the line can
/// cause them, so they have a small buffer of their own, and never push a point's event out or set the overflow bit. When it is full the
/// oldest goes, which loses little, as each event holds the whole count.
/// </summary>
internal sealed class SecurityEvents(EventClass eventClass)
{
    private const int Capacity = 100, WithTime = 2;

    private readonly List<Sample> _events = [];
    private int _variation = WithTime;
    private int _selected;
    private int _sent;
    private int _offered;

    public Indications Indications => _events.Count > _sent ? (Indications)(1 << (int)eventClass) : Indications.None;

    public int CountIn(LaneSet lanes) => _events.Count > 0 && (LaneSet.Of(eventClass) - lanes).IsEmpty ? _events.Count : 0;

    public void Add(in Sample sample)
    {
        if (eventClass == EventClass.None)
        {
            return;
        }

        if (_events.Count == Capacity)
        {
            RemoveOldest(1);
        }

        _events.Add(sample);
    }

    /// <summary>Adds the oldest events to the response being planned.</summary>
    public void Select(int limit, int variation = 0)
    {
        _selected += Math.Min(limit, _events.Count - _selected);
        _variation = variation == 0 ? _variation : variation;
    }

    /// <summary>The same, if the lanes include the whole class of these events.</summary>
    public void Select(LaneSet lanes, int limit) => Select(Math.Clamp(limit, 0, CountIn(lanes)));

    /// <inheritdoc cref="EventWriter.Write"/>
    public bool Write(ref FragmentWriter writer, bool offeredOnly)
    {
        var variation = Variations.Get(Variations.StatisticEventGroup, _variation);
        _selected = offeredOnly ? Math.Min(_selected, _offered) : _selected;
        while (_sent < _selected && writer.TryIndex(variation, Qualifier.Index16, _events[_sent].Index))
        {
            writer.Advance(ObjectEncoder.Write(writer.Free, variation, [_events[_sent]], wrap: false));
            _sent++;
        }

        return _sent >= _selected;
    }

    /// <summary>Notes what the first answer to a read held. The answer to its repeat must hold no more.</summary>
    public void MarkOffered() => _offered = _sent;

    public void Release()
    {
        _selected = 0;
        _sent = 0;
        _variation = WithTime;
    }

    public void Confirm() => RemoveOldest(_sent);

    private void RemoveOldest(int count)
    {
        _events.RemoveRange(0, count);
        _selected = Math.Max(0, _selected - count);
        _sent = Math.Max(0, _sent - count);
        _offered = Math.Max(0, _offered - count);
    }
}
