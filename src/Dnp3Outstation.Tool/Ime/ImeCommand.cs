using System.CommandLine;
using System.Globalization;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Serving;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Ime;

/// <summary><c>ime export</c>: the memory module's logs as CSV.</summary>
internal static class ImeCommand
{
    // Only forms in which the day cannot be taken for the month.
    private static readonly string[] DateForms =
        ["yyyy-MM-dd", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];

    public static ToolCommand Create(Terminal terminal) => new("ime", "Works with an IME memory module.")
    {
        Subcommands = { CreateExport(terminal) },
        Examples = [("Save a memory module's logs", "ime export --modbus rtu:/dev/ttyUSB0 --output logs.csv")],
    };

    private static ToolCommand CreateExport(Terminal terminal)
    {
        var flags = SettingFlags.ForIme();
        var log = new Option<string>("--log") { Description = "Exports only one of the two logs." }
            .AcceptOnlyFromAmong("real-time", "energy");
        var from = new Option<string>("--from")
        { HelpName = "DATE", Description = "Starts here, by the module's clock: 2026-06-01[T14:30]." };
        var before = new Option<string>("--before") { HelpName = "DATE", Description = "Stops at the first record of this date or later." };
        var output = new Option<string>("--output") { HelpName = "FILE", Description = "Writes a new file instead of standard output." };
        var raw = new Option<bool>("--raw") { Description = "Gives the module's counts instead of base units." };
        return flags.AddTo(new("export", "Reads the module's logs as CSV. It writes nothing to the module but the date to read from.")
        {
            Options = { log, from, before, output, raw },
            Examples =
            [
                ("Save both logs", "ime export --modbus rtu:/dev/ttyUSB0,19200,8E1 --unit 155 --timezone Europe/Rome --output logs.csv"),
                ("Print a month's energies",
                    "ime export --modbus rtu-tcp:192.0.2.7:4001 --log energy --from 2026-06-01 --before 2026-07-01"),
            ],
        }).Runs(async (parsed, stopping) =>
        {
            var (start, end, path) = (DateOf(parsed, from) ?? DateTime.MinValue, DateOf(parsed, before), parsed.GetValue(output));
            if (start >= end)
            {
                throw ToolException.BadInput("--before must be later than --from.");
            }

            if (Path.Exists(path))
            {
                throw ToolException.BadInput($"{path} exists, and the module may no longer have what it holds. Choose another name.");
            }

            ImeLog[] logs = parsed.GetValue(log) is not { } name ? [ImeLog.Energy, ImeLog.RealTime]
                : [name == "energy" ? ImeLog.Energy : ImeLog.RealTime];
            var settings = flags.Read(parsed);
            using var logging = new ToolLog(terminal, settings.Log.Level, settings.Log.Traffic);
            var logger = logging.CreateLogger("Dnp3Outstation.Ime");
            await using var meters = new MeterPool(terminal.OpenInput, terminal.Out, logging, new ProfileLoader(logger));
            var export = await LogExport.PrepareAsync(MeterOf(settings, meters), logs, logger, stopping) with
            {
                From = start,
                Before = end,
                IsRaw = parsed.GetValue(raw),
            };
            await using var file = path is null ? null : new StreamWriter(new FileStream(path, FileMode.CreateNew, FileAccess.Write));

            // A bar would be torn by rows that go to the same screen.
            var showsBar = terminal.IsErrorRich && (file is not null || !terminal.IsRich);
            var summary = showsBar
                ? await ExportProgress.ShowAsync(terminal, logs, report => export.WriteAsync(file ?? terminal.Out, report, stopping))
                : await export.WriteAsync(file ?? terminal.Out, null, stopping);
            await (file?.FlushAsync(CancellationToken.None) ?? Task.CompletedTask);
            summary.ForEach(terminal.Error.WriteLine);
            return ExitCode.Success;
        });
    }

    private static ImeMeter MeterOf(RootSection settings, MeterPool meters) =>
        settings.Outstations.Where(each => each.Meter.Kind == MeterKind.Ime).Select(meters.Get).Distinct().ToList() switch
        {
            [ImeMeter meter] => meter,
            [] => throw ToolException.BadInput("Name the module's line: --modbus rtu:PATH, rtu-tcp:HOST:PORT or tcp:HOST:PORT."),
            _ => throw ToolException.BadInput(
                "The configuration has several modules. Leave it out, and name one with --modbus and --unit."),
        };

    private static DateTime? DateOf(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : DateTime.TryParseExact(text.Trim(), DateForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? date
        : throw ToolException.BadInput($"{option.Name} is '{text}'; it must be a date by the module's clock, such as 2026-06-01T14:30.");
}
