using System.Globalization;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Tool.Shell;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Ime;

/// <summary>Writes logs as one table: a row for each record, and a column for each field. No cell needs quotes.</summary>
internal sealed record LogExport(ImeMeter Meter, ImeLog[] Logs, ImeField[] Columns, ImeScale Scale, DateTime? Clock, ILogger Logger)
{
    private const int MostFailuresInARow = 3;

    public DateTime From { get; init; }

    public DateTime? Before { get; init; }

    public bool IsRaw { get; init; }

    public static string NameOf(ImeLog log) => log == ImeLog.Energy ? "energy" : "real-time";

    /// <summary>Asks the module what is needed for the header, so that one that does not answer leaves no file behind.</summary>
    public static async Task<LogExport> PrepareAsync(ImeMeter meter, ImeLog[] logs, ILogger logger, CancellationToken stopping)
    {
        var clock = await meter.Module.ReadClockIfValidAsync(stopping);
        List<ImeField> columns = [];
        foreach (var log in logs)
        {
            columns.AddRange((await meter.Module.ReadLayoutAsync(log, stopping)).Fields);
        }

        return new(meter, logs, [.. columns], await meter.Options.ReadScaleAsync(meter.Module, stopping), clock, logger);
    }

    /// <summary>Writes the table, and returns what the user should be told about each log.</summary>
    public async Task<List<string>> WriteAsync(TextWriter output, ProgressReport? report, CancellationToken stopping)
    {
        output.WriteLine(string.Join(',', ["log", "time", .. Columns.Select(ImeFieldInfo.Of).Select(Heading)]));
        List<string> summary = [];
        foreach (var log in Logs)
        {
            await WriteAsync(log, output, summary, report, stopping);
        }

        return summary;
    }

    private static string TimeOf(ImeLogEntry entry) => entry.Time.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);

    private string Heading(ImeFieldInfo info) => IsRaw || info.Unit.Length == 0 ? info.Quantity.Name : $"{info.Quantity} ({info.Unit})";

    private async Task WriteAsync(ImeLog log, TextWriter output, List<string> summary, ProgressReport? report, CancellationToken stopping)
    {
        var reader = new ImeLogReader(Meter.Module, log, ImeLogPlace.From(From), Meter.Options.TimeZone, Logger);
        var interval = (await Meter.Module.ReadSettingsAsync(stopping)).IntervalOf(log);
        var (count, isOver) = (0, false);
        ImeLogEntry? first = null, last = null;
        while (!isOver && !reader.IsAtEnd)
        {
            foreach (var entry in await ReadAsync(reader, log, last, stopping))
            {
                if (isOver = entry.Record.Stamp >= Before)
                {
                    break;
                }

                if (last is not null && entry.IsAfterGap(last.Place, interval))
                {
                    summary.Add($"{NameOf(log)}: the module gives no records between {TimeOf(last)} and {TimeOf(entry)}");
                }

                output.WriteLine(Row(log, entry));
                (first, last, count) = (first ?? entry, entry, count + 1);
                report?.Invoke(log, count, ShareDone(first.Record.Stamp, entry.Record.Stamp));
            }
        }

        report?.Invoke(log, count, 1);
        summary.Add($"{NameOf(log)}: " + (first is not null && last is not null ? $"{count} records, from {TimeOf(first)} to {TimeOf(last)}"
            : reader.Refusal is { } refusal ? $"no records, or a gateway refuses reads of quantity 0. {refusal.Message}"
            : "no records"));
    }

    private static async Task<IReadOnlyList<ImeLogEntry>> ReadAsync(
        ImeLogReader reader, ImeLog log, ImeLogEntry? last, CancellationToken stopping)
    {
        for (var failures = 1; ; failures++)
        {
            try
            {
                return await reader.ReadAsync(stopping);
            }
            catch (ModbusException error) when (failures == MostFailuresInARow)
            {
                var remedy = last is null ? ""
                    : $" The rows up to {TimeOf(last)} are written; go on with --from {last.Record.Stamp.AddSeconds(1):s}.";
                throw ToolException.Unavailable($"{error.Message}. The {NameOf(log)} log is incomplete.{remedy}");
            }
            catch (ModbusException)
            {
                await Task.Delay(TimeSpan.FromSeconds(2 * failures), stopping);
            }
        }
    }

    private double ShareDone(DateTime first, DateTime now)
    {
        var end = Before < Clock ? Before : Clock ?? Before;
        return end > first ? Math.Clamp((now - first) / (end.Value - first), 0, 1) : 0;
    }

    private string Row(ImeLog log, ImeLogEntry entry)
    {
        var counts = entry.Record.Counts;
        if (counts.Keys.Except(Columns).Any())
        {
            throw ToolException.Unavailable("The module's record type was changed during the export, which erased the real-time log.");
        }

        var cells = Columns.Select(field => !counts.TryGetValue(field, out var count) ? ""
            : (IsRaw ? count : Scale.ToValue(field, count)).ToString("0.#########", CultureInfo.InvariantCulture));
        return string.Join(',', [NameOf(log), TimeOf(entry), .. cells]);
    }
}
