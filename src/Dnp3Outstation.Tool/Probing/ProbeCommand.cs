using System.CommandLine;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.PointLists.Probing;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;
using Spectre.Console;

namespace Dnp3Outstation.Tool.Probing;

/// <summary><c>probe</c>: reads a live meter once with a register map, and never writes.</summary>
internal static class ProbeCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForProbing();
        var json = new Option<bool>("--json") { Description = "Writes one JSON document." };
        return flags.AddTo(new("probe", "Reads a Modbus meter with a register map, and shows whether the values make sense. Never writes.")
        {
            Options = { json },
            Examples =
            [
                ("Try a maker's map on its meter", "probe --registers meter.xlsx --modbus rtu:/dev/ttyUSB0,19200,8E1 --unit 5"),
                ("Try the meter of a configuration", "probe --config site.json"),
            ],
        }).Runs(async (parsed, stopping) =>
        {
            var settings = flags.Read(parsed);
            using var log = new ToolLog(terminal, settings.LogLevel, settings.TrafficLogLevel);
            await using var meters = new MeterPool(new() { LoggerFactory = log });
            var probe = ProbeOf(settings, meters);
            var report = await (terminal.IsErrorRich ? RunWithBarAsync(probe, terminal, stopping) : probe.RunAsync(null, stopping));
            if (parsed.GetValue(json))
            {
                ProbeOutput.WriteJson(report, terminal.Out);
            }
            else
            {
                ProbeOutput.WriteText(report, terminal.Out);
            }

            return report.Rows.All(row => row.Verdict == ProbeVerdict.NoAnswer)
                ? throw ToolException.Unavailable($"The meter does not answer. Check the line and --unit. {report.Rows[0].Remark}")
                : report.Rows.Any(row => row.IsSuspect) || report.Alternatives.Count > 0 ? ExitCode.Failed : ExitCode.Success;
        });
    }

    private static RegisterProbe ProbeOf(GatewaySettings settings, MeterPool meters) =>
        settings.Outstations.Where(each => each.MeterKind == "modbus").Select(meters.GetMeter).Distinct().ToList() switch
        {
            [{ Probe: { } probe }] => probe,
            [] => throw ToolException.BadInput("Name the map and the meter: --registers FILE --modbus tcp:HOST:PORT or rtu:PATH."),
            _ => throw ToolException.BadInput(
                "The configuration has several meters. Leave it out, and name one with --registers, --modbus and --unit."),
        };

    private static Task<ProbeReport> RunWithBarAsync(RegisterProbe probe, Terminal terminal, CancellationToken stopping) =>
        RichConsole.ForErrors(terminal).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn())
            .StartAsync(context => probe.RunAsync(context.AddTask("Reading the meter", maxValue: 1), stopping));
}
