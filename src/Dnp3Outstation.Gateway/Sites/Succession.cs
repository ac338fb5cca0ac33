using Dnp3Outstation.Link;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Decides which running outstation each one of a new configuration continues. The order of items plays no part. Where it is in doubt
/// an outstation counts as new, since one feeder's events must never be reported as another's.
/// </summary>
internal static class Succession
{
    /// <returns>For each outstation that has one, its predecessor.</returns>
    public static Dictionary<SiteOutstation, SiteOutstation> Match(
        IReadOnlyList<SiteOutstation> running, IReadOnlyList<SiteOutstation> next)
    {
        Dictionary<SiteOutstation, SiteOutstation> predecessors = [];
        HashSet<SiteOutstation> taken = [];

        // A store's contents go to whoever opens it, as after a restart.
        Pair(each => each.Folder is { } folder ? [folder] : []);
        Pair(each => each.Channels.Select(channel => (object)(channel.Place, each.Copy, each.Address)));
        Pair(each => each.Channels.Select(channel => (object)(channel.Place, each.Copy, each.Outstation.Address)));

        // It has moved to another port or address, and still shows the same meter.
        Pair(each => [(each.Meter, each.Profile, each.Outstation.Address, each.Copy)]);
        Pair(each => [(each.Meter, each.Profile)]);

        // It has moved and changed, but its address is the only one of its kind in both configurations.
        var unique = OnlyOnce(running).Intersect(OnlyOnce(next)).ToHashSet();
        Pair(each => unique.Contains(each.Outstation.Address) ? [each.Outstation.Address] : []);
        if (running is [var only] && next is [var successor])
        {
            predecessors[successor] = only;
        }

        return predecessors;

        // Pairs those that are still unmatched, where just one on each side has a key.
        void Pair(Func<SiteOutstation, IEnumerable<object>> keysOf)
        {
            var candidates = ByKey(running.Where(each => !taken.Contains(each)), keysOf);
            foreach (var claimants in ByKey(next.Where(each => !predecessors.ContainsKey(each)), keysOf))
            {
                if (claimants.ToArray() is [var successor] && candidates[claimants.Key].ToArray() is [var old]
                    && !predecessors.ContainsKey(successor) && taken.Add(old))
                {
                    predecessors[successor] = old;
                }
            }
        }
    }

    private static ILookup<object, SiteOutstation> ByKey(
        IEnumerable<SiteOutstation> outstations, Func<SiteOutstation, IEnumerable<object>> keysOf) =>
        outstations.SelectMany(each => keysOf(each).Select(key => (Key: key, Owner: each))).ToLookup(pair => pair.Key, pair => pair.Owner);

    private static IEnumerable<LinkAddress> OnlyOnce(IReadOnlyList<SiteOutstation> outstations) =>
        outstations.GroupBy(each => each.Outstation.Address).Where(same => same.Count() == 1).Select(same => same.Key);
}
