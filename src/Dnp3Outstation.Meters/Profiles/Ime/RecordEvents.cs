using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Turns a record's fields into events: scaled, signed, and flagged where the value is in doubt.</summary>
internal sealed class RecordEvents(Outstation outstation, RecordFeed feed, double counterUnit)
{
    private readonly LoggedCounts _counts = new(outstation);

    public int CountIn(ImeRecord record) => record.Counts.Keys.Count(feed.Carries);

    /// <summary>Adds an event for each of the record's fields that the feed carries.</summary>
    /// <param name="batch">Takes the events.</param>
    /// <param name="entry">The record.</param>
    /// <param name="scale">The scale in use.</param>
    /// <param name="earlierScale">The scale that may have been in force when the record was made.</param>
    public void Add(UpdateBatch batch, ImeLogEntry entry, ImeScale scale, ImeScale earlierScale)
    {
        var counterFlags = feed == RecordFeed.Energies ? _counts.Judge(entry.Record, batch) : null;
        foreach (var (field, count) in entry.Record.Counts.Where(pair => feed.Carries(pair.Key)))
        {
            var sign = entry.Record.SignOf(field);
            var value = scale.ToValue(field, count);
            var isInDoubt = sign is null || count == uint.MaxValue || value != earlierScale.ToValue(field, count);
            var point = ImeLoggedPoints.Find(outstation, field);
            if (counterFlags is not null)
            {
                // A counter has no flag for a value that may be wrong.
                var steps = (double)((decimal)value / (decimal)counterUnit % (1L << 32));
                batch.SetNumber(point, steps, isInDoubt ? Quality.None : counterFlags[field], entry.Time, UpdateMode.EventOnly);
            }
            else
            {
                var quality = isInDoubt ? Quality.Online | Quality.ReferenceError : Quality.Online;
                batch.SetNumber(point, value * (sign ?? 1), quality, entry.Time, UpdateMode.EventOnly);
            }
        }
    }
}
