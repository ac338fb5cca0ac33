using System.Security.Cryptography;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Serving;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Demo;

/// <summary><c>demo --web</c>: the commissioning page of a simulated meter, with a master that keeps polling and operating it.</summary>
internal static class WebDemo
{
    private const int PollsPerIntegrityPoll = 5;
    private const int PollsPerControl = 10;
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static async Task<ExitCode> RunAsync(string address, Terminal terminal, CancellationToken stopping)
    {
        var password = RandomNumberGenerator.GetHexString(16, lowercase: true);
        var settings = GatewaySettings.Read(
            SettingsSource.FromAssignment("tcp=127.0.0.1:0"),
            SettingsSource.FromOption("--web", "web.address", address),
            SettingsSource.FromAssignment($"web.password={password}"),
            SettingsSource.FromAssignment("web.forcing=true"));
        using var log = new ToolLog(terminal);
        await using var gateway = new Dnp3Gateway(new() { LoggerFactory = log });
        await using var page = new PageServer(gateway, log);
        await page.ApplyAsync(settings.Web, () => gateway.StartAsync(settings, stopping));
        terminal.Out.WriteLine($"""
            A simulated meter is being polled by a simulated master. Open its page, and press Ctrl-C here to end.

              {page.Url}#password={password}

            """);
        try
        {
            await PlayMasterAsync((TcpServerChannel)gateway.Groups[0].Outstations[0].Channels[0], stopping);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // The usual end.
        }

        return ExitCode.Success;
    }

    private static async Task PlayMasterAsync(TcpServerChannel channel, CancellationToken stopping)
    {
        await using var master = await TestMaster.ConnectTcpAsync($"{channel.LocalEndPoint}", new() { Timeout = Patience }, stopping);
        await master.ClearRestartAsync(stopping);
        await master.WriteTimeAsync(DateTimeOffset.UtcNow, stopping);
        for (var poll = 0; ; poll++)
        {
            await (poll % PollsPerIntegrityPoll == 0 ? master.PollAsync(stopping) : master.ReadEventsAsync(stopping));
            if (poll % PollsPerControl == 1)
            {
                var code = poll / PollsPerControl % 2 == 0 ? ControlCode.LatchOn : ControlCode.LatchOff;
                await master.SelectAndOperateAsync(Control.Binary(0, code), stopping);
            }

            await master.ListenAsync(PollInterval, stopping);
        }
    }
}
