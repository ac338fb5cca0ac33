using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Lists;
using Dnp3Outstation.Tool.Shell;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Serving;

/// <summary><c>check</c>: builds what <c>serve</c> would, and opens no port, line or store.</summary>
internal static partial class CheckCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForServing().WithSubject();
        return flags.AddTo(new("check", "Validates a configuration, and the files that it names, without serving it.")
        {
            Examples =
            [
                ("Validate a file", "check site.json"),
                ("Validate a point list", "check --points feeder.xlsx"),
                ("Validate a section of a host's settings", "check appsettings.json --section Dnp3"),
            ],
        }).Runs(async (parsed, _) =>
        {
            if (parsed.Tokens.Count == 1)
            {
                throw ToolException.BadInput("There is nothing to check. Name a configuration file, or give the options of serve.");
            }

            try
            {
                Report(await BuildAsync(flags.Read(parsed), terminal), terminal.Out);
            }
            catch (SettingsException error) when (error.InnerException is PointListException refusal)
            {
                ColumnTable.Write("The list was refused. Its columns were read as follows:", refusal.Columns, terminal.Out);
                throw;
            }

            // Scripts take success from "check FILE" to mean that "serve --config FILE" would start.
            return flags.ListAsSubject(parsed) is { } list
                ? throw ToolException.BadInput($"{list} is a valid point list, but not a configuration. Serve it with --points.")
                : ExitCode.Success;
        });
    }

    /// <summary>The outstations, built and never started. Warnings go to standard error.</summary>
    public static async Task<IReadOnlyList<OutstationGroup>> BuildAsync(GatewaySettings settings, Terminal terminal)
    {
        using var log = new ToolLog(terminal, settings.LogLevel, settings.TrafficLogLevel);
        return await Dnp3Gateway.CheckAsync(settings, new() { LoggerFactory = log, Output = terminal.Out, FindBackend = StandIn });

        IMeterBackend StandIn(string name)
        {
            LogUnknownBackend(log.CreateLogger(ToolLog.Category), name);
            return new SimulatedMeter();
        }
    }

    private static void Report(IReadOnlyList<OutstationGroup> groups, TextWriter output)
    {
        foreach (var group in groups)
        {
            output.WriteLine($"ok: {group}");
        }

        var lists = groups.SelectMany(group =>
            (PointList?[])[group.Settings.Points is null ? null : (group.Profile as PointListProfile)?.List, group.Meter.Map]);
        foreach (var list in lists.OfType<PointList>().Distinct())
        {
            ColumnTable.Write(list.Name, list.Columns, output);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The backend '{Name}' is your program's own. Only that program can tell whether it exists.")]
    private static partial void LogUnknownBackend(ILogger logger, string name);
}
