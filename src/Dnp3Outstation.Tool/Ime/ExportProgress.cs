using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Shell;
using Spectre.Console;

namespace Dnp3Outstation.Tool.Ime;

/// <summary>How far the export of a log has come: its records so far, and the share of its time span from 0 to 1.</summary>
internal delegate void ProgressReport(ImeLog log, int records, double share);

/// <summary>A bar for each log, on standard error.</summary>
internal static class ExportProgress
{
    public static Task ShowAsync(Terminal terminal, ImeLog[] logs, Func<ProgressReport, Task> work) =>
        RichConsole.ForErrors(terminal).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
            {
                var bars = logs.ToDictionary(log => log, log => context.AddTask(LogExport.NameOf(log), maxValue: 1));
                return work((log, records, share) =>
                    (bars[log].Description, bars[log].Value) = ($"{LogExport.NameOf(log)}: {records} records", share));
            });
}
