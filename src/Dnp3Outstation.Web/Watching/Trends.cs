using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Web.Watching;

/// <summary>
/// The last ten minutes of analogs, a sample a second. The site's first analogs are sampled from the start, and any other from when
/// it is first looked at. Past the limit, the one that was looked at longest ago makes room.
/// </summary>
internal sealed class Trends(TimeProvider time)
{
    public const int Length = 600;
    private const int FromTheStart = 100;
    private const int Most = 1000;

    private readonly Dictionary<(Outstation Outstation, PointType Type, int Index), Trend> _trends = [];
    private readonly long _origin = time.GetTimestamp();
    private HashSet<Outstation> _outstations = [];
    private long _second;
    private long _looks;

    public static bool Covers(Point point) => point is Point<double>;

    public void Follow(IReadOnlyList<WatchedOutstation> stations)
    {
        lock (_trends)
        {
            if (_outstations.SetEquals(stations.Select(each => each.Outstation)))
            {
                return;
            }

            _outstations = [.. stations.Select(each => each.Outstation)];
            foreach (var key in _trends.Keys.Where(key => !_outstations.Contains(key.Outstation)))
            {
                _trends.Remove(key);
            }

            var analogs = stations.SelectMany(each => each.Outstation.Points.Where(Covers).Select(point => (each.Outstation, point)));
            foreach (var (outstation, point) in analogs.Take(FromTheStart))
            {
                Look(outstation, point);
            }
        }
    }

    public void Sample()
    {
        lock (_trends)
        {
            // A timer that was held up leaves a gap, so that the time axis stays true.
            var now = (long)Math.Round(time.GetElapsedTime(_origin).TotalSeconds);
            foreach (var (key, trend) in _trends)
            {
                for (var missed = Math.Max(_second + 1, now - Length); missed < now; missed++)
                {
                    trend.Samples[missed % Length] = double.NaN;
                }

                trend.Samples[now % Length] = Read(key.Outstation, key.Type, key.Index);
            }

            _second = now;
        }
    }

    /// <summary>The newest samples, oldest first. NaN stands for a second with no value that was online.</summary>
    public double[] Get(Outstation outstation, Point point, int count)
    {
        lock (_trends)
        {
            var samples = Look(outstation, point).Samples;
            return [.. Enumerable.Range(0, count).Select(n => samples[(_second + Length - count + 1 + n) % Length])];
        }
    }

    private static double Read(Outstation outstation, PointType type, int index)
    {
        try
        {
            return outstation.Points.Find(type, index) is Point<double> point && outstation.Read(point) is var read
                && (read.Quality & Quality.Online) != 0
                ? read.Value
                : double.NaN;
        }
        catch (ArgumentException)
        {
            // The points changed between finding and reading.
            return double.NaN;
        }
    }

    private Trend Look(Outstation outstation, Point point)
    {
        var key = (outstation, point.Type, point.Index.Value);

        // Another name at the same index is another measurement.
        if (!_trends.TryGetValue(key, out var trend) || trend.Name != point.Name)
        {
            if (_trends.Count >= Most)
            {
                _trends.Remove(_trends.MinBy(each => each.Value.LastLook).Key);
            }

            trend = new(point.Name);
            Array.Fill(trend.Samples, double.NaN);
            _trends[key] = trend;
        }

        _looks++;
        trend.LastLook = _looks;
        return trend;
    }

    private sealed class Trend(string? name)
    {
        public string? Name => name;

        public double[] Samples { get; } = new double[Length];

        public long LastLook { get; set; }
    }
}
