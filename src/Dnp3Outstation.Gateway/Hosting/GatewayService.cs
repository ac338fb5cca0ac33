using System.Diagnostics.Metrics;
using Dnp3Outstation.Gateway.Sites;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Primitives;

namespace Dnp3Outstation.Gateway.Hosting;

/// <summary>Runs a gateway in a host. It starts with the host rather than in the background, so that a fault fails the start.</summary>
/// <remarks>
/// <code>
/// In force    the configuration changes, or one of its sources has lost its settings   Reloading
/// Reloading   the gateway has taken the new settings                                   In force
///             they are wrong, or cannot be applied                                     Refused: the old settings run on
/// Refused     the configuration changes                                                Reloading
/// </code>
/// </remarks>
internal sealed class GatewayService : IHostedService, IDisposable
{
    private static readonly TimeSpan SourceCheckInterval = TimeSpan.FromSeconds(5);

    private readonly IConfigurationSection _section;
    private readonly SectionSources _sources;
    private readonly TimeProvider _time;
    private readonly SettingsSource _source;
    private readonly ILogger _logger;
    private readonly ReloadRequests _reloads = new();
    private readonly CancellationTokenSource _stopping = new();
    private IDisposable? _watch;
    private ITimer? _sourceCheck;
    private Task _reloading = Task.CompletedTask;
    private volatile string? _refusal;
    private volatile bool _isReloading;

    public GatewayService(
        IConfigurationSection section, IConfigurationRoot? root, string contentRoot, IMeterFactory meters, GatewayOptions options)
    {
        _section = section;
        _sources = new(root, section.Path);
        _time = options.TimeProvider;
        _source = SettingsSource.FromConfiguration(section, contentRoot);
        _logger = options.LoggerFactory.CreateLogger(GatewayLog.Category);
        var metrics = new GatewayMetrics(meters, section.Path);
        Gateway = new(options with { ConfigureOutstation = options.ConfigureOutstation + ((builder, _) => metrics.TimeRequests(builder)) });
        metrics.Observe(Gateway);
    }

    public Dnp3Gateway Gateway { get; }

    /// <summary>Why the host's present configuration is not the one in force, or null if it is.</summary>
    public string? Refusal => _refusal;

    public bool IsReloading => _isReloading;

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Watching begins first, so that a change during a slow start is not missed.
        _watch = ChangeToken.OnChange(_section.GetReloadToken, _reloads.Add);
        await _sources.ApplyAsync(ReadSettings, settings => Gateway.StartAsync(settings, cancellationToken)).ConfigureAwait(false);
        LogListening();
        _sourceCheck = _time.CreateTimer(_ => CheckSources(), null, SourceCheckInterval, SourceCheckInterval);
        var stopping = _stopping.Token;
        _reloading = Task.Run(() => _reloads.ServeAsync(() => ReloadAsync(stopping), stopping), CancellationToken.None);
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync().ConfigureAwait(false);
        await Task.WhenAll(_reloading, Gateway.DisposeAsync().AsTask()).WaitAsync(cancellationToken).ConfigureAwait(false);
    }

    // The token source is left undisposed: it has no timer, and the host disposes of this object once for each registration.
    public void Dispose()
    {
        _watch?.Dispose();
        _sourceCheck?.Dispose();
        _stopping.Cancel();
        Gateway.Dispose();
    }

    // A host tells nobody of a file that was saved with a fault in its JSON. A reload is refused for it, and so reports it.
    private void CheckSources()
    {
        if (_refusal is null && _sources.Emptied is not null)
        {
            _reloads.Add();
        }
    }

    private GatewaySettings ReadSettings()
    {
        var settings = GatewaySettings.Read(_source);
        if (settings.Root.Log != new Configuration.Sections.LogSection())
        {
            _logger.Caution($"{_section.Path}:log has no effect in a host. Set the levels of Dnp3Outstation in the section Logging.");
        }

        return settings;
    }

    private async Task ReloadAsync(CancellationToken stopping)
    {
        _isReloading = true;
        try
        {
            await _sources.ApplyAsync(ReadSettings, settings => Gateway.ReloadAsync(settings, stopping)).ConfigureAwait(false);
            _refusal = null;
            LogListening();
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // The host is stopping, so the new configuration no longer matters.
        }
        catch (Exception error)
        {
            var cause = PlainText.Escape(error.Message.ReplaceLineEndings(" "));
            _refusal = cause;
            _logger.ReloadRefused(cause, error is SettingsException or IOException ? null : error);
        }
        finally
        {
            _isReloading = false;
        }
    }

    private void LogListening()
    {
        foreach (var group in Gateway.Groups)
        {
            _logger.Listening(group);
        }
    }
}
