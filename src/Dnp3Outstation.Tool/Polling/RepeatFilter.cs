namespace Dnp3Outstation.Tool.Polling;

/// <summary>Events that are not confirmed come again and again. This leaves only those that were not there the last time.</summary>
internal sealed class RepeatFilter
{
    private Dictionary<EventKey, int> _polled = [];
    private Dictionary<EventKey, int> _unsolicited = [];

    public void Remove(PollReport report)
    {
        // Counted, since two events without a time can be alike.
        Dictionary<EventKey, int> present = [];
        report.Events.RemoveAll(point =>
        {
            var item = point.Item;
            var key = new EventKey(point.Key, item.Value, (int?)item.Quality ?? (int?)item.Status, item.Time?.Milliseconds, item.Text);
            var count = present.GetValueOrDefault(key) + 1;
            present[key] = count;
            return count <= Math.Max(_polled.GetValueOrDefault(key), _unsolicited.GetValueOrDefault(key));
        });
        if (report.IsUnsolicited)
        {
            _unsolicited = present;
        }
        else
        {
            _polled = present;
        }
    }

    private sealed record EventKey((int Group, int Index) Point, double? Value, int? Flags, long? Time, string? Text);
}
