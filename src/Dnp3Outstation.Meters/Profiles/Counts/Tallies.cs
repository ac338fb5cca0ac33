using Dnp3Outstation.Meters.Counting;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Profiles;

/// <summary>All the tallies of one outstation: one for each point that shows a count. Guarded by the feed's lock.</summary>
internal sealed class Tallies(QuantityTable table)
{
    // Up to this many it is quicker to look at all of them than at those whose quantities have changed.
    private const int MostWithoutIndex = 256;

    private readonly List<Tally> _all = [];
    private readonly Dictionary<Point, Tally> _byPoint = [];
    private readonly HashSet<Tally> _restless = [];

    // The value tells whether the change can wait for a commit that something else starts.
    private readonly Dictionary<Tally, bool> _unsaved = [];
    private Dictionary<Slot, List<Tally>>? _bySlot;
    private TallyStore? _store;
    private bool _isDurable;
    private ILogger _logger = NullLogger.Instance;
    private ProfileMap? _map;
    private TimeProvider _time = TimeProvider.System;
    private double _startedAt;
    private long _startStamp;

    // Seconds since 1970 that never step during a run, so that stored times tell how long the outstation was down.
    private double Now => _startedAt + _time.GetElapsedTime(_startStamp).TotalSeconds;

    // Built on first use, as most outstations have few tallies and are never reset.
    private Dictionary<Slot, List<Tally>> BySlot => _bySlot ??= IndexBySlot();

    /// <summary>Whether a point with this signal has a tally.</summary>
    public static bool Covers(Point point, Slot slot) =>
        point is Counter || (point is AnalogInput or AnalogOutput && slot.Info.Kind == QuantityKind.Counter);

    public void Start(Outstation outstation, TimeProvider time, ILogger logger)
    {
        _store = new(outstation);
        _isDurable = outstation.HasStore;
        _logger = logger;
        _time = time;
        _startedAt = time.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0;
        _startStamp = time.GetTimestamp();
    }

    /// <summary>Hands the tallies to the points of a new map that have the same type and name.</summary>
    public void Follow(ProfileMap map)
    {
        if (_map is not null && _map != map)
        {
            var successors = Named(map).ToDictionary();
            var moves = Named(_map).Where(old => _byPoint.ContainsKey(old.Point)).Select(old => (old.Key, _byPoint[old.Point])).ToList();
            _byPoint.Clear();
            foreach (var (key, tally) in moves)
            {
                if (successors.TryGetValue(key, out var point))
                {
                    tally.Point = point;
                    _byPoint.Add(point, tally);
                }
                else
                {
                    Remove(tally);
                }
            }
        }

        _map = map;
    }

    /// <summary>The tally of a point, which has yet to take the slot's present sample if it is new.</summary>
    public Tally Open(Point point, PointSource source, Slot slot)
    {
        if (!_byPoint.TryGetValue(point, out var tally))
        {
            tally = Add(slot, point);
            _byPoint.Add(point, tally);
        }
        else if (tally.Slot != slot)
        {
            Remove(tally);
            tally.MoveTo(slot, WitnessOf(slot));
            Index(tally);
        }

        tally.Source = source;
        return tally;
    }

    /// <summary>A count as the first counter that shows it has it, or as a point would.</summary>
    public Sample Read(Slot slot) =>
        _map is null ? slot.Sample : (Of(slot).Find(tally => tally.Point is Counter) ?? Of(slot)[0]).Sample;

    /// <summary>A net energy may fall in the ordinary way, so the matching total tells whether the meter has started again.</summary>
    public Slot WitnessOf(Slot slot) =>
        slot.IsNetEnergy ? table.Require(slot.Info.Quantity.Name.Replace(".net", ".total", StringComparison.Ordinal)) : slot;

    /// <summary>Takes the table's samples.</summary>
    /// <param name="changed">The slots that changed, or null to look at every tally.</param>
    /// <returns>Whether a point may have changed although its slot has not.</returns>
    public bool Update(IReadOnlyList<Slot>? changed)
    {
        var hasRestless = _restless.Count > 0;
        if (changed is null || hasRestless || _all.Count <= MostWithoutIndex)
        {
            Update(_all);
            return hasRestless || _restless.Count > 0;
        }

        for (var n = 0; n < changed.Count; n++)
        {
            Update(BySlot.GetValueOrDefault(changed[n]));
        }

        return _restless.Count > 0;
    }

    /// <summary>Notes that the meter is not being read, as while the outstation is stopped.</summary>
    public void Pause()
    {
        // Without a store, readings are saved only here, for an outstation that takes over from this one.
        if (!_isDurable)
        {
            _store?.SaveNow(_all);
        }

        _all.ForEach(tally => tally.Miss(Now));
    }

    /// <summary>False for a count whose present value is unknown, which would go on showing counts from before the reset.</summary>
    public bool CanReset(Slot slot) => slot.Sample.Quality switch
    {
        ReadingQuality.NotSupplied => true,

        // Unless the backend has promised it or an earlier run has cleared it, there is no sign that it exists.
        ReadingQuality.Pending => !slot.Sample.HasValue && !table.HasExpectations && !Any(slot, tally => tally.IsCleared),
        _ => slot.Sample.IsOnline && !Any(slot, tally => tally.IsHeld),
    };

    /// <summary>Makes a reset that the meter cannot, in every point that shows the count.</summary>
    public void Reset(Slot slot) => Change(Of(slot), tally => tally.Reset());

    /// <summary>Follows a reset that the meter made itself, also in the totals that are derived from the count.</summary>
    public void FollowReset(Slot slot) => Change(_all.FindAll(tally => tally.Counts(slot)), tally => tally.StartOver());

    public void ForgetClears() => Change(_all, tally => tally.ForgetClears());

    /// <summary>Takes off each tally the counts that it shows, and returns how to put them back.</summary>
    public Action Clear(List<Tally> tallies)
    {
        List<Action> undos = [];
        Change(tallies, tally => undos.Add(tally.Clear()));
        return () =>
        {
            undos.ForEach(undo => undo());
            tallies.ForEach(tally => Keep(tally, canWait: false));
        };
    }

    /// <summary>Adds the tallies that have changed to a batch. Call <see cref="Saved"/> once that has been applied.</summary>
    public void Save(UpdateBatch batch)
    {
        foreach (var (tally, canWait) in _unsaved)
        {
            _store?.Save(tally, batch, canWait);
        }
    }

    public void Saved() => _unsaved.Clear();

    // Points of one type may share a name; they are then told apart by their order.
    private static IEnumerable<((PointType, string?, int) Key, Point Point)> Named(ProfileMap map) => map.Points
        .GroupBy(point => (point.Type, point.Name))
        .SelectMany(group => group.Select((point, n) => ((point.Type, point.Name, n), point)));

    private static string NameOf(Tally tally) => tally.Point?.ToString() ?? PlainText.Escape(tally.Slot.Info.Quantity.Name);

    private bool Any(Slot slot, Predicate<Tally> test) => slot.Info.Kind == QuantityKind.Counter && Of(slot).Exists(test);

    private List<Tally> Of(Slot slot)
    {
        if (BySlot.GetValueOrDefault(slot) is not { Count: > 0 })
        {
            Update(Add(slot, null), Now);
        }

        return BySlot[slot];
    }

    private Tally Add(Slot slot, Point? point)
    {
        var tally = new Tally(slot, WitnessOf(slot)) { Point = point };
        if (_store?.TryLoad(tally, Now) == false)
        {
            _logger.StoredCountUnreadable(NameOf(tally));
            tally.Break(Now);
        }

        Index(tally);
        return tally;
    }

    private void Index(Tally tally)
    {
        _all.Add(tally);
        _bySlot?.TryAdd(tally.Slot, []);
        _bySlot?[tally.Slot].Add(tally);
    }

    private Dictionary<Slot, List<Tally>> IndexBySlot() =>
        _all.GroupBy(tally => tally.Slot).ToDictionary(group => group.Key, group => group.ToList());

    private void Remove(Tally tally)
    {
        _all.Remove(tally);
        _bySlot?[tally.Slot].Remove(tally);
        _restless.Remove(tally);
        _unsaved.Remove(tally);
    }

    private void Change(List<Tally> tallies, Action<Tally> change)
    {
        foreach (var tally in tallies)
        {
            change(tally);
            Keep(tally, canWait: false);
        }
    }

    private void Keep(Tally tally, bool canWait)
    {
        if (_store is not null)
        {
            _unsaved[tally] = canWait && _unsaved.GetValueOrDefault(tally, true);
        }
    }

    private void Update(List<Tally>? tallies)
    {
        var now = tallies?.Count > 0 ? Now : 0;
        for (var n = 0; n < tallies?.Count; n++)
        {
            Update(tallies[n], now);
        }
    }

    private void Update(Tally tally, double now)
    {
        var change = tally.Follow(now);
        if (change == TallyChange.None)
        {
            return;
        }

        if (_isDurable)
        {
            Keep(tally, canWait: change == TallyChange.Moved);
        }

        _ = tally.IsRestless ? _restless.Add(tally) : _restless.Remove(tally);
        if (change == TallyChange.Held)
        {
            _logger.CountHeld(NameOf(tally), tally.Slot.Sample.Value);
        }
        else if (change == TallyChange.Broken)
        {
            _logger.CountBroken(NameOf(tally), tally.Slot.Sample.Value);
        }
        else if (change == TallyChange.Dropped)
        {
            _logger.ClearsDropped(NameOf(tally));
        }
    }
}
