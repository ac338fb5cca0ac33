using Dnp3Outstation.Gateway;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Serving;

/// <summary>Starts, restarts and stops a gateway's commissioning page, as the settings say.</summary>
/// <remarks>
/// The page is off, or runs with one set of settings. The same settings change nothing. Others stop the page, and then start it again
/// unless they turn it off.
/// </remarks>
internal sealed class PageServer(Dnp3Gateway gateway, ToolLog log) : IAsyncDisposable
{
    private WebSettings? _settings;
    private Func<Task>? _stop;

    /// <summary>Null while it is off.</summary>
    public string? Url { get; private set; }

    /// <summary>Applies new settings, and then has the gateway do so. If either fails, the page has its old settings again.</summary>
    public async Task ApplyAsync(WebSettings? settings, Func<Task> applyToGateway)
    {
        var before = _settings;
        try
        {
            await SwitchToAsync(settings);
            await applyToGateway();
        }
        catch
        {
            await SwitchToAsync(before);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_stop?.Invoke() ?? Task.CompletedTask);
        _stop = null;
        _settings = null;
        Url = null;
    }

    private async Task SwitchToAsync(WebSettings? settings)
    {
        if (settings?.IsSameAs(_settings) == true)
        {
            return;
        }

        await DisposeAsync();
        if (settings is not null)
        {
            var started = await PageHost.StartAsync(settings, gateway, log);
            Url = started.Url;
            _stop = started.Stop;
            _settings = settings;
        }
    }
}
