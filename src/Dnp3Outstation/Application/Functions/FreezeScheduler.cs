using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.Timing;

namespace Dnp3Outstation.Application;

/// <summary>
/// Points to freeze at a time on the outstation's clock, and again at an interval unless that is 0. Both are in milliseconds.
/// </summary>
internal sealed record FreezeOrder(HashSet<Point> Points, long Time, long Interval)
{
    public long Due { get; set; }

    /// <summary>The first of its moments that is later than this one.</summary>
    public long After(long moment) => moment < Time || Interval == 0 ? Time : moment - ((moment - Time) % Interval) + Interval;
}

/// <summary>
/// The freezes that masters have ordered for later, and the outstation's own schedule.
/// <para>
/// Each order waits for its <see cref="FreezeOrder.Due"/> time on the outstation's clock. When that comes, its points are frozen. An order
/// with an interval then waits for its next time, and one without is removed. An order is also removed when it has lost all its points, to
/// a later order or to a change of points. A large step back of the clock moves an order to its next time, and so does a start after a
/// stop. That start removes an order without an interval whose time has passed.
/// </para>
/// </summary>
internal sealed class FreezeScheduler(Station station)
{
    private const int MostOrders = 32;
    private const long ShortestInterval = 100;
    private const long Hour = 3_600_000;

    // Setting the clock back by up to this much repeats no freeze; a larger step moves to the new time's next.
    private const long SmallStep = 60_000;

    // A freeze this punctual is stamped with its planned time, so that billing periods end on the boundary.
    private const long Punctual = 1000;

    private readonly List<FreezeOrder> _orders = [];
    private FreezeOrder? _local;
    private FreezeSchedule? _schedule;

    public void Freeze(HashSet<Point> points, bool clear, Timestamp time)
    {
        foreach (var point in points)
        {
            station.Database.Freeze(point, clear, time);
        }
    }

    public void SetLocal(FreezeSchedule? schedule, TimeSpan now)
    {
        if (schedule == _schedule)
        {
            return;
        }

        _orders.RemoveAll(order => ReferenceEquals(order, _local));
        _schedule = schedule;
        if (schedule is not null)
        {
            _local = new([.. LocalPoints(schedule)], (long)schedule.Offset.TotalMilliseconds, (long)schedule.Interval.TotalMilliseconds);
            _local.Due = _local.After(station.Clock.At(now).Milliseconds);
            _orders.Add(_local);
        }
    }

    /// <summary>The outstation's own schedule takes in the points that have been added.</summary>
    public void ListLocalPoints()
    {
        if (_schedule is not null)
        {
            _local!.Points.UnionWith(LocalPoints(_schedule));
            if (!_orders.Exists(order => ReferenceEquals(order, _local)))
            {
                // It was dropped for having no points.
                _local.Due = _local.After(station.Clock.Now.Milliseconds);
                _orders.Add(_local);
            }
        }
    }

    public void Follow(PointMoves moves)
    {
        foreach (var order in _orders)
        {
            var successors = moves.SuccessorsOf(order.Points);
            order.Points.Clear();
            order.Points.UnionWith(successors);
        }

        _orders.RemoveAll(order => order.Points.Count == 0);
        ListLocalPoints();
    }

    /// <summary>Takes all of a request's orders or none. An order replaces earlier ones of masters for its points.</summary>
    public bool TrySchedule(List<FreezeOrder> orders, TimeSpan now)
    {
        var clock = station.Clock.At(now);
        var present = clock.Milliseconds;
        var staying = _orders.Count(old => !orders.Exists(order => order.Points.IsSupersetOf(old.Points)));
        if (staying + orders.Count > MostOrders || orders.Exists(order =>
            order.Points.Count == 0 || order.Interval is > 0 and < ShortestInterval
                || (order.Interval == 0 && order.Time > 0 && order.Time < present)))
        {
            return false;
        }

        foreach (var order in orders)
        {
            foreach (var old in _orders.Where(old => !ReferenceEquals(old, _local)))
            {
                old.Points.ExceptWith(order.Points);
            }

            // With no time, the standard counts intervals from the start of this hour; with neither, it freezes now.
            if (order is { Time: 0, Interval: 0 })
            {
                Freeze(order.Points, clear: false, clock);
                continue;
            }

            var timed = order.Time == 0 ? order with { Time = present - (present % Hour) } : order;
            timed.Due = timed.After(present - 1);
            _orders.Add(timed);
        }

        _orders.RemoveAll(order => order.Points.Count == 0);
        return true;
    }

    /// <summary>Passes over the freezes that fell due while the outstation was stopped.</summary>
    public void SkipMissed(TimeSpan now)
    {
        var present = station.Clock.At(now).Milliseconds;
        _orders.RemoveAll(order => order.Interval == 0 && order.Due < present);
        foreach (var order in _orders.Where(order => order.Due < present))
        {
            order.Due = order.After(present - 1);
        }
    }

    /// <summary>Makes the freezes that are due, late if the clock has stepped over them, and returns when to come again.</summary>
    public TimeSpan Tick(TimeSpan now)
    {
        if (_orders.Count == 0 || station.Context.IsStopped)
        {
            return Deadline.Never;
        }

        var clock = station.Clock.At(now);
        var present = clock.Milliseconds;

        // Until it is set, the clock follows the machine's, which may step at any time.
        var wait = SmallStep;
        for (var n = _orders.Count - 1; n >= 0; n--)
        {
            var order = _orders[n];
            if (present >= order.Due)
            {
                Freeze(order.Points, clear: false, present - order.Due < Punctual ? new(order.Due, clock.IsSynchronized) : clock);
                if (order.Interval == 0)
                {
                    _orders.RemoveAt(n);
                    continue;
                }
            }

            if (present >= order.Due || order.Due - present > order.Interval + SmallStep)
            {
                order.Due = order.After(present);
            }

            wait = Math.Min(wait, order.Due - present);
        }

        return now + TimeSpan.FromMilliseconds(wait);
    }

    private IEnumerable<Point> LocalPoints(FreezeSchedule schedule) =>
        station.Database.Map.Where(point => point is Counter || (point is AnalogInput && schedule.IncludeAnalogs));
}
