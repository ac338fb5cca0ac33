using System.Security.Cryptography;
using System.Text.Json;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dnp3Outstation.Endurance.Site;

/// <summary>A site's gateway: Modbus meters, an outstation for each with a store and Secure Authentication, and the page.</summary>
internal static class MeteredSite
{
    private const int Meters = 4;

    /// <summary>Runs until it is stopped or a promise is broken. Returns a summary.</summary>
    public static async Task<string> RunAsync(string folder, int seed, CancellationToken stopping)
    {
        var (key, password) = (RandomNumberGenerator.GetBytes(32), RandomNumberGenerator.GetHexString(16));
        FlakyMeter[] meters = [.. Enumerable.Range(seed, Meters).Select(each => new FlakyMeter(each))];
        await using var gateway = new Dnp3Gateway();
        await gateway.StartAsync(Configure(folder, meters, key), CancellationToken.None);
        await using var page = await StartPageAsync(gateway, password);

        Outstation[] outstations = [.. gateway.Groups.Select(group => group.Outstations[0])];
        SecureMaster[] masters = [.. outstations.Select((outstation, n) => new SecureMaster(
            $"{((TcpServerChannel)outstation.Channels[0]).LocalEndPoint}", meters[n], new SecretKey(key), IsUnsolicited(n), seed - n))];
        var viewer = new PageViewer(new(page.Urls.Single()), password, [.. meters.Zip(masters)]);

        using var ending = new CancellationTokenSource();
        Task[] serving = [.. meters.Zip(outstations, (meter, outstation) => meter.ServeAsync(() => ReadingOf(outstation), ending.Token))];
        await AllAsync([.. masters.Select(master => master.RunAsync(stopping)), viewer.RunAsync(stopping)], serving);
        Array.ForEach(meters, meter => meter.Rest());
        await AllAsync([.. masters.Select(master => master.CatchUpAsync())], serving);
        await ending.CancelAsync();
        Array.ForEach(meters, meter => meter.Dispose());

        return $"{meters.Sum(meter => meter.Reading)} readings of {Meters} Modbus meters, {meters.Sum(meter => meter.Faults)} faults, " +
            $"{masters.Sum(master => master.EventsNotOnline)} events without ONLINE, {masters.Sum(master => master.KeyChanges)} session " +
            $"key changes, {masters.Sum(master => master.Controls)} authenticated controls, {masters.Sum(master => master.Forgeries)} " +
            $"strangers refused, {viewer.Requests} requests to the page.";
    }

    private static bool IsUnsolicited(int meter) => meter % 2 == 1;

    private static double ReadingOf(Outstation outstation) =>
        outstation.GetPointStates().First(state => state.Point.Name == "Reading").Value;

    /// <summary>Waits for the work, and throws as soon as any of it or any of the meters fails.</summary>
    private static async Task AllAsync(List<Task> work, Task[] meters)
    {
        while (work.Count > 0)
        {
            var ended = await Task.WhenAny([.. work, .. meters]);
            await ended;
            work.Remove(ended);
        }
    }

    private static GatewaySettings Configure(string folder, FlakyMeter[] meters, byte[] key)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "map.csv"), FlakyMeter.Map);
        File.WriteAllText(Path.Combine(folder, "update.key"), Convert.ToHexString(key));
        File.WriteAllText(Path.Combine(folder, "site.json"), JsonSerializer.Serialize(new
        {
            points = "map.csv",
            outstations = meters.Select((meter, n) => new
            {
                tcp = $"127.0.0.{n + 1}:0",
                state = $"state-{n}",
                modbus = new { line = meter.Listen(), interval = "20ms", timeout = $"{FlakyMeter.TimeoutMs}ms", maxBackOff = "500ms" },
                master = new
                {
                    unsolicited = IsUnsolicited(n),
                    authentication = new { users = new[] { new { updateKeyFile = "update.key" } }, replyTimeout = "30s" },
                },
            }),
        }));
        return GatewaySettings.Load(Path.Combine(folder, "site.json"));
    }

    private static async Task<WebApplication> StartPageAsync(Dnp3Gateway gateway, string password)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, NoLifetime>();
        var page = builder.Build();
        page.MapDnp3Page("/", gateway, new() { Password = password });
        await page.StartAsync();
        return page;
    }

    /// <summary>The usual lifetime would take Ctrl-C for itself, and leave the trial running.</summary>
    private sealed class NoLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
