namespace Dnp3Outstation.Web.Status;

/// <summary>Tells whether a count has risen lately, so that one damaged frame is not a warning for the rest of the year.</summary>
internal sealed class RecentRises(TimeProvider time)
{
    private static readonly TimeSpan Lately = TimeSpan.FromMinutes(5);

    private Dictionary<string, (long Count, long At)> _before = [];
    private Dictionary<string, (long Count, long At)> _now = [];

    /// <summary>A rise is dated when it is first seen.</summary>
    public bool HasRisen(string name, long count)
    {
        if (count == 0)
        {
            return false;
        }

        var at = _before.TryGetValue(name, out var seen) && seen.Count == count ? seen.At : time.GetTimestamp();
        _now[name] = (count, at);
        return time.GetElapsedTime(at) < Lately;
    }

    /// <summary>Ends a reading, and drops the counts that it did not ask about.</summary>
    public void ForgetOthers()
    {
        _before = _now;
        _now = [];
    }
}
