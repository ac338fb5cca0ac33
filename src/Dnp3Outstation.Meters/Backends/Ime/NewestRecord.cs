using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>Follows the end of a log, for the present values of a meter that has no live block.</summary>
internal sealed class NewestRecord(ImeModule module, ImeLog log, TimeZoneInfo zone)
{
    private const int MostPages = 8;
    private static readonly TimeSpan LeastLifetime = TimeSpan.FromMinutes(5);

    private ImeRecord? _record;
    private DateTime _lookedAt;

    /// <summary>The newest record, or null when there is none recent enough to stand for the present.</summary>
    public async Task<ImeRecord?> GetAsync(DateTime clock, TimeSpan interval, CancellationToken cancellationToken)
    {
        var lifetime = LeastLifetime + (interval * 2);
        var isDue = _record is null || (clock - _record.Stamp).Duration() >= interval;

        // In the repeated hour a date may lead to a record that is an hour old.
        if (isDue && (clock - _lookedAt).Duration() >= interval / 10 && !zone.IsAmbiguousTime(clock))
        {
            var cursor = module.CursorOf(log);
            if (await cursor.TryTakeAsync(this, cancellationToken).ConfigureAwait(false) is not null)
            {
                try
                {
                    _record = await ReadFromAsync(clock - interval - TimeSpan.FromSeconds(2), cancellationToken).ConfigureAwait(false)
                        ?? _record ?? await ReadFromAsync(clock - lifetime, cancellationToken).ConfigureAwait(false);
                    _lookedAt = clock;
                }
                catch (ModbusException error) when (error.MayPass)
                {
                    // The next poll looks again.
                }
                finally
                {
                    cursor.Release(reserve: false);
                }
            }
        }

        return (clock - _record?.Stamp)?.Duration() <= lifetime ? _record : null;
    }

    private async Task<ImeRecord?> ReadFromAsync(DateTime date, CancellationToken cancellationToken)
    {
        var layout = await module.ReadLayoutAsync(log, cancellationToken).ConfigureAwait(false);
        ImeRecord? newest = null;
        try
        {
            await module.SeekAsync(log, date < ImeDates.Earliest ? ImeDates.Earliest : date, cancellationToken).ConfigureAwait(false);
            for (var pages = 0; pages < MostPages; pages++)
            {
                var page = await module.ReadPageAsync(log, layout, cancellationToken).ConfigureAwait(false);
                if (page.Records is not [.., var last] || last.Stamp <= newest?.Stamp)
                {
                    break;
                }

                newest = last;
            }
        }
        catch (ModbusException error) when (error.IsFinalRefusal)
        {
            // One of the ways in which a log ends.
        }

        return newest;
    }
}
