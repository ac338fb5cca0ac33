using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// Makes every event of the logged points for one outstation, and only when each master's buffer has room: a log's records wait in
/// the module, and nothing that is queued is ever pushed out.
/// </summary>
/// <remarks>
/// The bridge steps its <see cref="LogRelay"/>s in turn. For each point it also keeps what masters were last told of communication:
/// <code>
/// Reported good   the point is COMM_LOST, and there is room for an event      Reported lost, with an event
/// Reported lost   a record has made an event for the point                    Reported good
///                 the point is back, its log is caught up, and there is room  Reported good, with an event of the live value
/// </code>
/// </remarks>
internal sealed class ImeBridge(ImeMeter meter, Outstation outstation, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan IdleDelay = TimeSpan.FromMilliseconds(100);

    private readonly Point[] _points = [.. ImeLoggedPoints.Fields.Select(field => ImeLoggedPoints.Find(outstation, field))];
    private readonly HashSet<ImeField> _reportedLost = [];
    private readonly EventRoom _room = new(outstation, keepsRoomForEnergies: meter.Options.EnergyLog);
    private readonly Dictionary<RecordFeed, LogRelay> _relays = [];

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        if (meter.Options.EnergyLog)
        {
            AddRelay(RecordFeed.Energies);
            AddRelay(RecordFeed.Demands, leader: _relays[RecordFeed.Energies]);
        }

        if (meter.Options.RealTimeLog)
        {
            AddRelay(RecordFeed.RealTime);
        }

        while (true)
        {
            cancellationToken.ThrowIfCancellationRequested();
            ReportCommunication();
            var busy = false;
            foreach (var relay in _relays.Values)
            {
                busy |= await relay.StepAsync(cancellationToken).ConfigureAwait(false);
            }

            if (!busy)
            {
                await Task.Delay(IdleDelay, time, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    // A record's event also tells the master that communication is back.
    private void AddRelay(RecordFeed feed, LogRelay? leader = null) => _relays[feed] = new(meter, feed, outstation, _room, time, logger)
    {
        Leader = leader,
        Sent = record => _reportedLost.ExceptWith(record.Counts.Keys.Where(feed.Carries)),
    };

    private void ReportCommunication()
    {
        for (var n = 0; n < _points.Length; n++)
        {
            var field = ImeLoggedPoints.Fields[n];
            var relay = _relays.GetValueOrDefault(RecordFeed.Of(field));
            var (value, quality) = Read(_points[n]);
            var isLost = quality.HasFlag(Quality.CommLost);
            if (isLost)
            {
                relay?.LoseCommunication();
            }

            // The return bears a live value, which a master would take for a record. So it waits until no older record is left.
            var isDue = isLost != _reportedLost.Contains(field) && (isLost || relay is null or { IsCaughtUp: true });
            if (isDue && _room.Fits(_points[n].Type, 1))
            {
                var batch = new UpdateBatch();
                batch.SetNumber(_points[n], value, quality, mode: UpdateMode.EventOnly);
                outstation.Update(batch);
                if (isLost)
                {
                    _reportedLost.Add(field);
                }
                else
                {
                    _reportedLost.Remove(field);
                }
            }
        }
    }

    private (double Value, Quality Quality) Read(Point point)
    {
        if (point is Counter counter)
        {
            var count = outstation.Read(counter);
            return (count.Value, count.Quality);
        }

        var analog = outstation.Read((AnalogInput)point);
        return (analog.Value, analog.Quality);
    }
}
