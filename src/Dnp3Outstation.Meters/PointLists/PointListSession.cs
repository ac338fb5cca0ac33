using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>One outstation that serves a list.</summary>
internal sealed class PointListSession : ProfileSession
{
    // A typed count is the point's own value, not that of a meter which counts on. So it is itself cleared, and no offset is kept.
    protected override ValueTask<bool> OnClearAsync(ClearRequest request, CancellationToken cancellationToken)
    {
        if (Backend is not TextMeter || SharesQuantities(request.Counters))
        {
            return base.OnClearAsync(request, cancellationToken);
        }

        var feed = MeterFeed.For(Backend);
        lock (feed.Gate)
        {
            request.Freeze();
            foreach (var source in request.Counters.Select(SourceOf)
                .Where(source => source!.Fixed is null && Read(source.Quantity).IsOnline))
            {
                feed.Table.Echo(feed.Table.Find(source!.Quantity), source.Unscaled(0));
            }

            feed.Distribute();
        }

        return StoredAsync(cancellationToken);
    }

    // Clearing the typed value would clear the other points that show it.
    private bool SharesQuantities(IReadOnlyList<Counter> counters) => Map.Points.Except(counters)
        .Select(point => SourceOf(point)?.Quantity).Intersect(counters.Select(counter => SourceOf(counter)?.Quantity)).Any();

    // The clear has been made, so a store that fails must not turn it into a refusal.
    private async ValueTask<bool> StoredAsync(CancellationToken cancellationToken)
    {
        await Outstation.WaitUntilDurableAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return true;
    }
}
