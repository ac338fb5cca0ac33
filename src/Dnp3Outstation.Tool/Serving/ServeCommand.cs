using System.Runtime.CompilerServices;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Tool.Serving;

/// <summary><c>serve</c>: runs outstations until it is stopped, and reads its settings again on SIGHUP.</summary>
internal static partial class ServeCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForServing();
        return flags.AddTo(new("serve", "Runs an outstation, or many, until Ctrl-C. SIGHUP reloads the settings.")
        {
            Examples =
            [
                ("A simulated meter on 127.0.0.1:20000", "serve"),
                ("A PM8000 for one network", "serve --device pm8000 --tcp 0.0.0.0:20000 --set tcp.allow=192.0.2.0/24"),
                ("Your own points, with values from a script", "serve --points feeder.csv --meter stdin"),
                ("A Modbus meter shown as a PM172EH on a serial line",
                    "serve --device pm172eh --serial /dev/ttyUSB0 --baud 19200 --modbus tcp:192.0.2.7:502 --registers meter.csv"),
                ("With the commissioning page on http://127.0.0.1:8080", "serve --device pm8000 --web 8080"),
                ("Everything from a file, with the traffic shown", "serve --config site.json --trace"),
            ],
        }).Runs((parsed, stopping) => RunAsync(() => flags.Read(parsed), terminal, stopping));
    }

    private static async Task<ExitCode> RunAsync(Func<GatewaySettings> read, Terminal terminal, CancellationToken stopping)
    {
        var reloads = new ReloadRequests();
        using var signal = terminal.WatchForReload(reloads.Add);
        var settings = read();
        OpenFileLimit.Raise();
        using var log = new ToolLog(terminal, settings.LogLevel, settings.TrafficLogLevel);
        await using var gateway = new Dnp3Gateway(new() { LoggerFactory = log, OpenInput = terminal.OpenInput, Output = terminal.Out });
        await using var page = new PageServer(gateway, log);
        gateway.Applied += (_, _) => ShowListening(gateway, page, terminal);
        await page.ApplyAsync(settings.Web, () => gateway.StartAsync(settings, stopping));
        ReleaseStartUpGarbage();
        await reloads.ServeAsync(() => ReloadAsync(gateway, page, read, log, stopping), stopping);
        return ExitCode.Success;
    }

    // Polls allocate nothing, so what the start leaves behind would stay resident. Beside a JIT compiler it is too little to matter.
    private static void ReleaseStartUpGarbage()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static void ShowListening(Dnp3Gateway gateway, PageServer page, Terminal terminal)
    {
        foreach (var group in gateway.Groups)
        {
            terminal.Out.WriteLine($"Listening on {group}");
        }

        if (page.Url is { } url)
        {
            terminal.Out.WriteLine($"The page is at {url}");
        }
    }

    private static async Task ReloadAsync(
        Dnp3Gateway gateway, PageServer page, Func<GatewaySettings> read, ToolLog log, CancellationToken stopping)
    {
        try
        {
            var settings = read();
            await page.ApplyAsync(settings.Web, () => gateway.ReloadAsync(settings, stopping));
            log.SetLevels(settings.LogLevel, settings.TrafficLogLevel);
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            var logger = log.CreateLogger(ToolLog.Category);
            foreach (var line in CommandRunner.Classify(exception).Lines)
            {
                LogFault(logger, line);
            }

            LogRefused(logger);
        }
    }

    [LoggerMessage(LogLevel.Error, "{Fault}")]
    private static partial void LogFault(ILogger logger, string fault);

    [LoggerMessage(LogLevel.Error, "The new configuration was refused, and the old one stays in use.")]
    private static partial void LogRefused(ILogger logger);
}
