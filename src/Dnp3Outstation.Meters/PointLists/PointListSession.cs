using System.Text;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>What a list says that a point's options cannot: fixed text, and a narrower choice of control codes.</summary>
internal sealed class PointListSession(Dictionary<Point, ListedControls> controls, List<(OctetString Point, string Text)> texts)
    : ProfileSession
{
    protected override void OnStart(UpdateBatch batch)
    {
        foreach (var (point, text) in texts)
        {
            batch.Set<ReadOnlyMemory<byte>>(point, Encoding.UTF8.GetBytes(text), mode: UpdateMode.Initial);
        }
    }

    protected override PointDescription Describe(Point point)
    {
        var allowed = controls.GetValueOrDefault(point, ListedControls.All);
        return base.Describe(point) with
        {
            Refuses = (allowed.HasFlag(ListedControls.Latch) ? 0 : ControlOperations.LatchOn | ControlOperations.LatchOff)
                | (allowed.HasFlag(ListedControls.Pulse) ? 0 : ControlOperations.PulseOn)
                | (allowed.HasFlag(ListedControls.TripClose) ? 0 : ControlOperations.Trip | ControlOperations.Close),
        };
    }

    protected override CommandStatus? Check(Command command)
    {
        if (command is not BinaryCommand { Code: var code } || !controls.TryGetValue(command.Point, out var allowed))
        {
            return base.Check(command);
        }

        var kind = code.TripClose != TripClose.None ? ListedControls.TripClose
            : code.Operation is OperationType.LatchOn or OperationType.LatchOff ? ListedControls.Latch
            : ListedControls.Pulse;
        return allowed.HasFlag(kind) ? base.Check(command) : CommandStatus.NotSupported;
    }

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
            foreach (var source in request.Counters.Select(SourceOf).Where(source => Read(source!.Quantity).IsOnline))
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
