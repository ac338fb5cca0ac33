using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Ime;

/// <summary>
/// Writes the records of one log that lie in a span. It reads to the end of the log, because after the clock has been set back a record
/// of the span can follow any number of later ones.
/// </summary>
/// <remarks>
/// Each record moves <see cref="Remainder"/> past itself, so an export that fails at any point can be resumed. The remainder becomes null
/// only when the reader is at the end of the log, with no records out of reach.
/// </remarks>
internal sealed class LogExport(ImeMeter meter, ImeLog log, ExportSpan span, RecordTable table, ILogger logger)
{
    private const int MostFailuresInARow = 3;

    private ImeLogPlace _place = span.After ?? ImeLogPlace.From(span.From ?? DateTime.MinValue);
    private ImeLogEntry? _previous;
    private ImeLogEntry? _first;
    private ImeLogEntry? _last;
    private int _count;

    /// <summary>Why records of the span are, or may be, missing from the table.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>The options that export what is left, if the log was not read to its end; otherwise null.</summary>
    public string? Remainder { get; private set; } = span.ToOptions(log);

    public bool WasBegun { get; private set; }

    public string Summary => $"{NameOf(log)}: " + (_first is null || _last is null ? "no records"
        : $"{_count} records, from {RecordTable.TimeOf(_first)} to {RecordTable.TimeOf(_last)}");

    public static string NameOf(ImeLog log) => log == ImeLog.Energy ? "energy" : "real-time";

    /// <summary>Writes the rows. False when the module failed before the end of the log.</summary>
    public async Task<bool> WriteAsync(TextWriter output, DateTime? clock, ProgressReport? report, CancellationToken stopping)
    {
        WasBegun = true;
        var reader = new ImeLogReader(meter.Module, log, _place, meter.Options.TimeZone, logger);
        try
        {
            var interval = (await meter.Module.ReadSettingsAsync(stopping)).IntervalOf(log);
            while (!reader.IsAtEnd)
            {
                foreach (var entry in await ReadAsync(reader, stopping))
                {
                    Take(entry, interval, output);
                    report?.Invoke(log, _count, ShareDone(entry.Record.Stamp, clock));
                }
            }
        }
        catch (ModbusException error)
        {
            Fault($"{error.Message}.");
            return false;
        }

        if (reader.IncompleteReason is { } shortfall)
        {
            Fault($"{shortfall}.");
        }
        else
        {
            Remainder = null;
        }

        report?.Invoke(log, _count, 1);
        return true;
    }

    private static async Task<IReadOnlyList<ImeLogEntry>> ReadAsync(ImeLogReader reader, CancellationToken stopping)
    {
        for (var failures = 1; ; failures++)
        {
            try
            {
                return await reader.ReadAsync(stopping);
            }
            catch (ModbusException) when (failures < MostFailuresInARow)
            {
                await Task.Delay(TimeSpan.FromSeconds(2 * failures), stopping);
            }
        }
    }

    private void Take(ImeLogEntry entry, TimeSpan interval, TextWriter output)
    {
        var stamp = entry.Record.Stamp;
        if (span.Overlaps(_previous?.Record.Stamp ?? stamp, stamp))
        {
            if (entry.IsAfterGap(_place, interval))
            {
                var since = _previous is null ? "the place given" : RecordTable.TimeOf(_previous);
                Fault($"the module gives no records between {since} and {RecordTable.TimeOf(entry)}.");
            }
            else if (entry.Record.FollowsInvalid)
            {
                Fault($"the record before that of {RecordTable.TimeOf(entry)} has no valid date, and is left out.");
            }
        }

        if (span.Overlaps(stamp, stamp))
        {
            output.WriteLine(table.Row(log, entry));
            _first ??= entry;
            _last = entry;
            _count++;
        }

        _previous = entry;
        _place = entry.Place;
        Remainder = (span with { After = _place }).ToOptions(log);
    }

    private void Fault(string reason) => Faults.Add($"The {NameOf(log)} log is incomplete: {reason}");

    private double ShareDone(DateTime now, DateTime? clock) =>
        _first?.Record.Stamp is { } start && clock > start ? Math.Clamp((now - start) / (clock.Value - start), 0, 1) : 0;
}
