using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Gateway.Sites;

namespace Dnp3Outstation.Gateway;

/// <summary>
/// Runs the outstations, meters and channels that settings describe, and reloads new settings while it runs. Every member can be used from
/// any thread.
/// </summary>
/// <param name="options">The program's logging, backends and handlers.</param>
[SuppressMessage("Usage", "CA2213", Justification = "The semaphore's wait handle is never used, so it holds nothing to dispose of.")]
public sealed class Dnp3Gateway(GatewayOptions? options = null) : IAsyncDisposable, IDisposable
{
    // One change runs at a time. A start or a reload that fails leaves the state as it was.
    //   Stopped   StartAsync     Running a site
    //   Running   ReloadAsync    Running the next site, by way of a Changeover
    //   any       DisposeAsync   Disposed, for good

    private readonly GatewayOptions _options = options ??= new();
    private readonly StandardInput _input = new(options);
    private readonly SemaphoreSlim _changing = new(1);
    private volatile IReadOnlyList<OutstationGroup> _groups = [];
    private Site? _site;
    private bool _isDisposed;

    /// <summary>
    /// Raised when a start or a reload has succeeded, before the <c>stdin</c> meter reads its first line. A handler must not throw.
    /// </summary>
    public event EventHandler? Applied;

    /// <summary>
    /// The running outstations, with a group for each item of the configuration. Empty while stopped. A reload makes a new list and
    /// may replace an outstation, so read this again rather than keep it.
    /// </summary>
    public IReadOnlyList<OutstationGroup> Groups => _groups;

    /// <summary>The meters of <see cref="Groups"/>, each once.</summary>
    public IReadOnlyList<GatewayMeter> Meters => [.. Groups.Select(group => group.Meter).Distinct()];

    /// <summary>The Modbus lines of <see cref="Meters"/>, each once.</summary>
    public IReadOnlyList<GatewayModbusLine> ModbusLines => [.. Meters.Select(meter => meter.Line).OfType<GatewayModbusLine>().Distinct()];

    /// <summary>
    /// Finds the faults that a start would, by reading the lists and certificates and building every outstation. It opens no port, line
    /// or store, so it cannot tell whether those are available.
    /// </summary>
    /// <returns>The outstations, to look at. They have been disposed of.</returns>
    /// <exception cref="SettingsException">A setting or a file is wrong.</exception>
    public static async Task<IReadOnlyList<OutstationGroup>> CheckAsync(GatewaySettings settings, GatewayOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(settings);
        options ??= new();
        var site = new Site(settings, options, new(options), previous: null);
        try
        {
            site.Build(each => each.BuildTrial(options));
            CertificateReview.Log(site, options);
            return site.ToGroups();
        }
        finally
        {
            await site.DisposeAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Starts, and returns once masters can connect to every outstation. After a failure nothing is left running.</summary>
    /// <exception cref="SettingsException">A setting or a file is wrong.</exception>
    /// <exception cref="IOException">A port, a serial device or a store cannot be opened.</exception>
    /// <exception cref="InvalidOperationException">It is running already.</exception>
    public Task StartAsync(GatewaySettings settings, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return ApplyAsync(StartSiteAsync, cancellationToken);

        async Task<Site> StartSiteAsync()
        {
            if (_site is not null)
            {
                throw new InvalidOperationException($"The gateway is running. Give it new settings with {nameof(ReloadAsync)}.");
            }

            var site = new Site(settings, _options, _input, previous: null);
            try
            {
                site.Build(each => each.Build(_options));
                await Site.StartAsync(site.Outstations, cancellationToken).ConfigureAwait(false);
                return site;
            }
            catch
            {
                await site.DisposeAsync().ConfigureAwait(false);
                throw;
            }
        }
    }

    /// <summary>
    /// Applies new settings. Outstations whose settings and files are the same are left alone. One that has changed is replaced: its queued
    /// events stay, and its masters see IIN1.7 (DEVICE_RESTART). After any exception the old settings are still in force.
    /// </summary>
    /// <exception cref="SettingsException">A setting or a file is wrong.</exception>
    /// <exception cref="IOException">A port, a serial device or a store cannot be opened.</exception>
    /// <exception cref="InvalidOperationException">It is not running.</exception>
    public Task ReloadAsync(GatewaySettings settings, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(settings);
        return ApplyAsync(ChangeOverAsync, cancellationToken);

        async Task<Site> ChangeOverAsync()
        {
            var running = _site ?? throw new InvalidOperationException("The gateway is not running.");
            var next = new Site(settings, _options, _input, running);
            await new Changeover(running, next, _options, _input).RunAsync(cancellationToken).ConfigureAwait(false);
            return next;
        }
    }

    /// <summary>Waits for a reload that is under way, closes every channel and line, and commits the stores.</summary>
    public async ValueTask DisposeAsync()
    {
        await _changing.WaitAsync().ConfigureAwait(false);
        try
        {
            _isDisposed = true;
            _groups = [];
            await (_site?.DisposeAsync() ?? Task.CompletedTask).ConfigureAwait(false);
            _site = null;
        }
        finally
        {
            _changing.Release();
        }
    }

    /// <summary>Like <see cref="DisposeAsync"/>, for a caller that cannot await.</summary>
    public void Dispose() => Task.Run(() => DisposeAsync().AsTask()).GetAwaiter().GetResult();

    private async Task ApplyAsync(Func<Task<Site>> change, CancellationToken cancellationToken)
    {
        await _changing.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            try
            {
                _site = await change().ConfigureAwait(false);
            }
            finally
            {
                // Going back after a failure may have rebuilt some outstations too.
                _groups = _site?.ToGroups() ?? [];
            }

            Applied?.Invoke(this, EventArgs.Empty);
            _input.Release();
        }
        finally
        {
            _changing.Release();
        }
    }
}
