using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// Makes the events of the enabled setpoints. A point's own options could hold only one rule, and the usual way to watch a voltage is
/// with two setpoints, over and under. Guarded by the meter's lock.
/// </summary>
internal sealed class EventScanner(Pm172ehSession session)
{
    // When each watched input last changed. Its event may wait for the scan, but its time must not.
    private readonly Dictionary<int, (double State, Timestamp? Time)> _edges = [];
    private SetpointWatch[] _watches = [];

    public bool Watches(DataPoint row) => Array.Exists(_watches, watch => ReferenceEquals(watch.Point, row));

    /// <summary>Follows the set-up. An unchanged setpoint keeps its memory; a new one starts from the present value.</summary>
    public void Configure()
    {
        var enabled = Setpoint.AllIn(session.Setup)
            .Where(setpoint => setpoint.IsEnabled && session.Map.Find(setpoint.Type!.Value, setpoint.Index) is not null);
        _watches = [.. enabled.Select(setpoint => Array.Find(_watches, watch => watch.Setpoint == setpoint) ?? Begin(setpoint))];
        _edges.Clear();
    }

    public void Refresh()
    {
        foreach (var watch in _watches)
        {
            if (watch.Point is not { Type: PointType.BinaryInput, Index: var index } row)
            {
                continue;
            }

            var state = session.Read(row.Quantity).Value;
            var isKnown = _edges.TryGetValue(index, out var last);
            if (!isKnown || last.State != state)
            {
                _edges[index] = (state, isKnown ? session.Outstation.Time : null);
            }
        }
    }

    public void Scan(Point point, double value, Quality quality, Timestamp? time, UpdateBatch batch)
    {
        if (point.Type == PointType.BinaryInput && _edges.TryGetValue(point.Index.Value, out var edge))
        {
            time ??= edge.Time;
            _edges[point.Index.Value] = (edge.State, null);
        }

        // Two setpoints that fire together in one class would only say the same thing twice.
        var classesDone = 0;
        foreach (var watch in _watches)
        {
            if (watch.Point.Type != point.Type || watch.Point.Index != point.Index.Value)
            {
                continue;
            }

            var fires = watch.Take(value, quality);
            if (!fires)
            {
                continue;
            }

            var eventClass = watch.Setpoint.Class;
            if ((classesDone & (1 << (int)eventClass)) == 0)
            {
                var options = session.Map.IsListed(point) ? point.Options : watch.Point.OptionsIn(session.Setup);
                batch.Configure(point, options with { Class = eventClass });
                batch.SetNumber(point, value, quality, time, UpdateMode.EventOnly);
                batch.Configure(point, options);
                classesDone |= 1 << (int)eventClass;
            }

            if (watch.Setpoint.IsLogged)
            {
                session.Logger.SetpointFired(watch.Setpoint.Group + 1, point, value);
            }
        }
    }

    private SetpointWatch Begin(Setpoint setpoint)
    {
        var outstation = session.Outstation;
        switch (session.Map.Find(setpoint.Type!.Value, setpoint.Index))
        {
            case BinaryInput binary when outstation.Read(binary) is var (state, quality):
                return new(setpoint, state ? 1 : 0, quality);
            case Counter counter when outstation.Read(counter) is var (count, quality):
                return new(setpoint, unchecked((int)count), quality); // A net energy is in two's complement.
            case var analog:
                var now = outstation.Read((AnalogInput)analog!);
                return new(setpoint, now.Value, now.Quality);
        }
    }
}
