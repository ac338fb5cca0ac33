using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;

namespace Dnp3Outstation.Endurance.Site;

/// <summary>Asks the commissioning page for what a browser would, on each outstation in turn, and signs in anew now and then.</summary>
internal sealed class PageViewer(Uri page, string password, IReadOnlyList<(FlakyMeter Meter, SecureMaster Master)> feeders)
{
    private const int RoundsForASession = 10;

    private static readonly string[] Views =
    [
        "", "healthz", "metrics", "api/overview", "api/activity", "api/traffic", "api/traffic.pcap", "api/points.csv",
        "api/device-profile.xml",
    ];

    public int Requests { get; private set; }

    public async Task RunAsync(CancellationToken stopping)
    {
        do
        {
            // A session is left open, as when a tab is closed.
            using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = page };
            using var welcome = await browser.PostAsJsonAsync("api/session", new { secret = password }, CancellationToken.None);
            var session = await welcome.Content.ReadFromJsonAsync<JsonElement>(CancellationToken.None);
            browser.DefaultRequestHeaders.Authorization = new("Bearer", session.GetProperty("secret").GetString());
            for (var round = 0; round < RoundsForASession && !stopping.IsCancellationRequested; round++)
            {
                await ViewAsync(browser, round % feeders.Count);
                await Task.Delay(500, CancellationToken.None);
            }
        }
        while (!stopping.IsCancellationRequested);
    }

    private async Task ViewAsync(HttpClient browser, int feeder)
    {
        using var status = JsonDocument.Parse(await GetAsync(browser, "api/status"));
        var id = status.RootElement.GetProperty("outstations")[feeder].GetProperty("id").GetString()!;
        var query = $"?outstation={Uri.EscapeDataString(id)}";
        foreach (var view in Views)
        {
            await GetAsync(browser, view + query);
        }

        var least = feeders[feeder].Master.LastReading;
        using var points = JsonDocument.Parse(await GetAsync(browser, $"api/points{query}&search=Reading"));
        var row = points.RootElement.GetProperty("rows")[0];
        if (row.GetProperty("isOnline").GetBoolean())
        {
            var shown = double.Parse(row.GetProperty("value").GetString()!, CultureInfo.InvariantCulture);
            var most = feeders[feeder].Meter.Reading;
            TrialFailedException.Unless(shown >= least && shown <= most, $"The page shows reading {shown} of {id}, not {least} to {most}.");
        }
    }

    private async Task<byte[]> GetAsync(HttpClient browser, string path)
    {
        using var response = await browser.GetAsync(path);
        TrialFailedException.Unless(response.IsSuccessStatusCode, $"The page answered {path} with {response.StatusCode}.");
        Requests++;
        return await response.Content.ReadAsByteArrayAsync();
    }
}
