using System.CommandLine;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Ime;

/// <summary><c>ime export</c>: the memory module's logs as CSV. An export is complete, or ends with code 3.</summary>
internal sealed class ExportCommand(Terminal terminal)
{
    private readonly Option<string> _log = new Option<string>("--log") { Description = "Exports only one of the two logs." }
        .AcceptOnlyFromAmong("real-time", "energy");

    private readonly Option<string> _from = ImeCommand.DateOption("--from",
        "Starts at this date, by the module's clock: 2026-06-01[T14:30].");
    private readonly Option<string> _before = ImeCommand.DateOption("--before", "Leaves out the records of this date or later.");
    private readonly Option<bool> _raw = new("--raw") { Description = "Gives the module's counts instead of base units." };

    private readonly Option<string> _after =
        new("--after") { HelpName = "PLACE", Description = "Resumes an incomplete export, from the position that it printed." };

    private readonly Option<string> _output =
        new("--output") { HelpName = "FILE", Description = "Writes a new file instead of standard output." };

    public ToolCommand Create()
    {
        var flags = SettingFlags.ForIme();
        return flags.AddTo(new("export", "Reads the module's logs as CSV. It writes nothing to the module but the date to read from.")
        {
            Options = { _log, _from, _before, _after, _output, _raw },
            Examples =
            [
                ("Save both logs", "ime export --modbus rtu:/dev/ttyUSB0,19200,8E1 --unit 155 --timezone Europe/Rome --output logs.csv"),
                ("Print a month's energies",
                    "ime export --modbus rtu-tcp:192.0.2.7:4001 --log energy --from 2026-06-01 --before 2026-07-01"),
            ],
        }).Runs((parsed, stopping) =>
        {
            var span = ReadSpan(parsed);
            return parsed.GetValue(_output) is { } path && Path.Exists(path)
                ? throw ToolException.BadInput($"{path} exists, and the module may no longer have what it holds. Choose another name.")
                : ImeCommand.WithMeterAsync(terminal, flags, parsed, (meter, logger) => RunAsync(parsed, span, meter, logger, stopping));
        });
    }

    private ExportSpan ReadSpan(ParseResult parsed)
    {
        var after = parsed.GetValue(_after) is not { } text ? null : ExportSpan.ParsePlace(text)
            ?? throw ToolException.BadInput($"--after is '{text}'; it must be the position that an incomplete export printed.");
        var span = new ExportSpan(ImeCommand.DateOf(parsed, _from), ImeCommand.DateOf(parsed, _before), after);
        return span.From >= span.Before ? throw ToolException.BadInput("--before must be later than --from.")
            : after is not null && parsed.GetValue(_log) is null ? throw ToolException.BadInput(
                "--after is a position in one log: add --log.")
            : span;
    }

    private async Task<ExitCode> RunAsync(ParseResult parsed, ExportSpan span, ImeMeter meter, ILogger logger, CancellationToken stopping)
    {
        ImeLog[] logs = parsed.GetValue(_log) is not { } name ? [ImeLog.Energy, ImeLog.RealTime]
            : [name == "energy" ? ImeLog.Energy : ImeLog.RealTime];

        // What the header needs is read first, so that a module that does not answer leaves no file behind.
        var clock = await meter.CheckClockAsync(logger, stopping);
        List<ImeField> columns = [];
        foreach (var log in logs)
        {
            columns.AddRange((await meter.Module.ReadLayoutAsync(log, stopping)).Fields);
        }

        var table = new RecordTable(columns, parsed.GetValue(_raw) ? null : await meter.ReadScaleAsync(logger, stopping));
        LogExport[] exports = [.. logs.Select(log => new LogExport(meter, log, span, table, logger))];
        var path = parsed.GetValue(_output);
        await using (var file = path is null ? null : new StreamWriter(new FileStream(path, FileMode.CreateNew, FileAccess.Write)))
        {
            // A bar would be torn by rows that go to the same screen.
            var showsBar = terminal.IsErrorRich && (file is not null || !terminal.IsRich);
            await (showsBar ? ExportProgress.ShowAsync(terminal, logs, WriteAsync) : WriteAsync(null));

            async Task WriteAsync(ProgressReport? report)
            {
                var output = file ?? terminal.Out;
                output.WriteLine(table.Header);
                foreach (var export in exports)
                {
                    if (!await export.WriteAsync(output, clock, report, stopping))
                    {
                        return;
                    }
                }
            }
        }

        return Conclude(exports, table);
    }

    private ExitCode Conclude(LogExport[] exports, RecordTable table)
    {
        foreach (var export in exports.Where(export => export.WasBegun))
        {
            terminal.Error.WriteLine(export.Summary);
        }

        if (table.RowsWithoutSign > 0)
        {
            terminal.Error.WriteLine($"{table.RowsWithoutSign} records do not tell the sign of a power, which is given as a magnitude");
        }

        List<string> faults = [.. exports.SelectMany(export => export.Faults)];
        var remainders = string.Join(" and then with ", exports.Select(export => export.Remainder).OfType<string>());
        if (remainders.Length > 0)
        {
            faults.Add($"The rows so far are written. Export the rest with {remainders}");
        }

        return faults.Count == 0 ? ExitCode.Success : throw new ToolException(ExitCode.Unavailable, faults);
    }
}
