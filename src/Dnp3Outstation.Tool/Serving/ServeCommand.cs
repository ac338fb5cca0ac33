using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Tool.Configuration;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Serving;

/// <summary><c>serve</c>: runs outstations until it is stopped.</summary>
internal static class ServeCommand
{
    public static ToolCommand Create(Terminal terminal)
    {
        var flags = SettingFlags.ForServing();
        return flags.AddTo(new("serve", "Runs an outstation, or many, until Ctrl-C.")
        {
            Examples =
            [
                ("A simulated meter on 127.0.0.1:20000", "serve"),
                ("A PM8000 for one network", "serve --device pm8000 --tcp 0.0.0.0:20000 --set tcp.allow=192.0.2.0/24"),
                ("Your own points, with values from a script", "serve --points feeder.csv --meter stdin"),
                ("A Modbus meter shown as a PM172EH on a serial line",
                    "serve --device pm172eh --serial /dev/ttyUSB0 --baud 19200 --modbus tcp:192.0.2.7:502 --registers meter.csv"),
                ("Everything from a file, with the traffic shown", "serve --config site.json --trace"),
            ],
        }).Runs((parsed, stopping) => RunAsync(flags.Read(parsed), terminal, stopping));
    }

    private static async Task<ExitCode> RunAsync(RootSection settings, Terminal terminal, CancellationToken stopping)
    {
        OpenFileLimit.Raise();
        using var log = new ToolLog(terminal, settings.Log.Level, settings.Log.Traffic);
        await using var site = await Site.BuildAsync(settings, terminal.OpenInput, terminal.Out, log, opensStores: true);
        await site.StartAsync(stopping);
        foreach (var group in site.Groups)
        {
            terminal.Out.WriteLine($"Listening on {group.Describe()}");
        }

        site.AcceptInput();
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Success;
    }
}
