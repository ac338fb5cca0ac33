using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// Makes every event of the logged points for one outstation, and only when each master's buffer has room: a log's records wait in
/// the module, and nothing that is queued is ever pushed out.
/// </summary>
internal sealed class ImeBridge(ImeMeter meter, Outstation outstation, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan IdleDelay = TimeSpan.FromMilliseconds(100);

    private readonly Point[] _points = [.. ImeLoggedPoints.Fields.Select(field => ImeLoggedPoints.Find(outstation, field))];
    private readonly HashSet<Point> _reportedLost = [];

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        LogRelay[] relays = [.. Enum.GetValues<ImeLog>().Select(log => new LogRelay(meter, log, outstation, time, logger))];
        while (true)
        {
            cancellationToken.ThrowIfCancellationRequested();
            ReportCommunication();
            var busy = false;
            foreach (var relay in relays)
            {
                busy |= await relay.StepAsync(cancellationToken).ConfigureAwait(false);
            }

            if (!busy)
            {
                await Task.Delay(IdleDelay, time, cancellationToken).ConfigureAwait(false);
            }
        }
    }

    private void ReportCommunication()
    {
        foreach (var point in _points)
        {
            var (value, quality) = Read(point);
            var isLost = quality.HasFlag(Quality.CommLost);
            if (isLost != _reportedLost.Contains(point) && outstation.GetEventRoom(point.Type) > 0)
            {
                var batch = new UpdateBatch();
                batch.SetNumber(point, value, quality, mode: UpdateMode.EventOnly);
                outstation.Update(batch);
                _ = isLost ? _reportedLost.Add(point) : _reportedLost.Remove(point);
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
