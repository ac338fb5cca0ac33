using System.CommandLine;
using System.Globalization;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Ime;

/// <summary><c>ime</c>: what the commands for a memory module share.</summary>
internal static class ImeCommand
{
    // Only forms in which the day cannot be taken for the month.
    private static readonly string[] DateForms =
        ["yyyy-MM-dd", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];

    public static ToolCommand Create(Terminal terminal) => new("ime", "Works with an IME memory module.")
    {
        Subcommands =
        {
            new ExportCommand(terminal).Create(), SetupCommands.CreateDaylightSaving(terminal), SetupCommands.CreateBitmap(terminal),
        },
        Examples = [("Save a memory module's logs", "ime export --modbus rtu:/dev/ttyUSB0 --output logs.csv")],
    };

    public static Option<string> DateOption(string name, string description) => new(name) { HelpName = "DATE", Description = description };

    /// <summary>Opens the line of the one module that the settings name, for as long as the work takes.</summary>
    public static async Task<ExitCode> WithMeterAsync(
        Terminal terminal, SettingFlags flags, ParseResult parsed, Func<ImeMeter, ILogger, Task<ExitCode>> work)
    {
        var settings = flags.Read(parsed);
        using var logging = new ToolLog(terminal, settings.LogLevel, settings.TrafficLogLevel);
        var logger = logging.CreateLogger("Dnp3Outstation.Ime");
        await using var meters = new MeterPool(new() { LoggerFactory = logging });
        return await work(MeterOf(settings, meters), logger);
    }

    private static ImeMeter MeterOf(GatewaySettings settings, MeterPool meters) =>
        settings.Outstations.Where(each => each.MeterKind == "ime")
            .Select(each => meters.GetMeter(each).Backend).Distinct().ToList() switch
        {
            [ImeMeter meter] => meter,
            [] => throw ToolException.BadInput("Name the module's line: --modbus rtu:PATH, rtu-tcp:HOST:PORT or tcp:HOST:PORT."),
            _ => throw ToolException.BadInput(
                "The configuration has several modules. Leave it out, and name one with --modbus and --unit."),
        };

    public static DateTime? DateOf(ParseResult parsed, Option<string> option) => parsed.GetValue(option) is not { } text ? null
        : DateTime.TryParseExact(text.Trim(), DateForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? date
        : throw ToolException.BadInput($"{option.Name} is '{text}'; it must be a date by the module's clock, such as 2026-06-01T14:30.");
}
