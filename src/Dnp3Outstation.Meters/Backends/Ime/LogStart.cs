namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Ties a starting date to a record. A date alone is no safe place to wait at: once the clock is set back, new records come before it.
/// </summary>
internal static class LogStart
{
    /// <summary>The place after the last record that is too old to be wanted, or the beginning of a log that has none.</summary>
    /// <param name="module">The module.</param>
    /// <param name="log">Which of its logs.</param>
    /// <param name="start">A place made from a date.</param>
    /// <param name="interval">The time between the log's records.</param>
    /// <param name="zone">The zone of the module's clock.</param>
    /// <param name="cancellationToken">Cancels the search.</param>
    public static async Task<ImeLogPlace> FindAsync(
        ImeModule module, ImeLog log, ImeLogPlace start, TimeSpan interval, TimeZoneInfo zone, CancellationToken cancellationToken)
    {
        // The oldest page tells at once whether anything is too old.
        var oldest = new ImeLogReader(module, log, ImeLogPlace.Beginning, zone);
        if (await ReadSomeAsync(oldest, cancellationToken).ConfigureAwait(false) is not [var first, ..])
        {
            return ImeLogPlace.Beginning;
        }

        oldest.GiveUpCursor();
        for (var lookBack = interval * 2; first.Record.Stamp <= start.Stamp; lookBack *= 4)
        {
            var reader = new ImeLogReader(module, log, ImeLogPlace.From(start.Stamp - lookBack), zone);
            ImeLogEntry? last = null;
            while (await ReadSomeAsync(reader, cancellationToken).ConfigureAwait(false) is { Count: > 0 } entries)
            {
                foreach (var entry in entries)
                {
                    // What follows a step back may have been logged since the date was chosen.
                    if (entry.Record.Stamp > start.Stamp || entry.Place.StepsBack > 0)
                    {
                        reader.GiveUpCursor();
                        return last?.Place ?? start;
                    }

                    last = entry;
                }
            }

            if (last is not null)
            {
                // A clock far behind the date, with no record ahead of it: the log was empty when it was set back.
                var clock = await module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false);
                return start.Stamp - clock > interval * 2 && last.Record.Stamp <= clock ? ImeLogPlace.Beginning : last.Place;
            }

            if (start.Stamp - lookBack < first.Record.Stamp)
            {
                return start;
            }
        }

        return ImeLogPlace.Beginning;
    }

    private static async Task<IReadOnlyList<ImeLogEntry>> ReadSomeAsync(ImeLogReader reader, CancellationToken cancellationToken)
    {
        IReadOnlyList<ImeLogEntry> entries;
        do
        {
            entries = await reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        }
        while (entries.Count == 0 && !reader.IsAtEnd);

        return entries;
    }
}
