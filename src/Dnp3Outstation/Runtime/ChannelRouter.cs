using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Runtime;

/// <summary>
/// The outstations and the connections of one channel. It opens the channel for the first outstation and closes it after the last.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore's wait handle is never used, so it holds nothing to dispose of.")]
internal sealed class ChannelRouter(Channel channel)
{
    private static readonly ConditionalWeakTable<Channel, ChannelRouter> Routers = [];

    private readonly ConcurrentDictionary<ushort, StationEndpoint> _stations = new(concurrencyLevel: 1, capacity: 1);
    private readonly SemaphoreSlim _opening = new(1);
    private readonly Lock _changing = new();
    private volatile Connection[] _connections = [];

    // Most channels have one outstation, and going straight to it spares each frame the dictionary's cache misses.
    private volatile StationEndpoint? _only;
    private volatile StationEndpoint[] _observed = [];
    private long _damagedFrames;

    public ILogger Logger { get; private set; } = NullLogger.Instance;

    public ILogger TrafficLogger { get; private set; } = NullLogger.Instance;

    /// <summary>Whether anybody is shown the octets that reach no outstation.</summary>
    public bool ShowsDropped => _observed.Length > 0 || TrafficLogger.IsEnabled(LogLevel.Trace);

    /// <summary>The open connections, newest first.</summary>
    public Connection[] Connections => _connections;

    public ICollection<StationEndpoint> Stations => _stations.Values;

    /// <summary>The outstations whose traffic somebody observes.</summary>
    public StationEndpoint[] Observed => _observed;

    public long DamagedFrames => Interlocked.Read(ref _damagedFrames);

    public StrayTally Strays { get; } = new();

    public static ChannelRouter Of(Channel channel) => Routers.GetValue(channel, static key => new(key));

    public StationEndpoint? Find(ushort address) =>
        _only is { } only && only.Address == address ? only : _stations.TryGetValue(address, out var station) ? station : null;

    public void CountDamage() => Interlocked.Increment(ref _damagedFrames);

    /// <summary>Called when an outstation has come or gone, or has gained or lost an observer.</summary>
    public void UpdateObserved(StationEndpoint station)
    {
        lock (_changing)
        {
            var others = Array.FindAll(_observed, other => other != station);
            _observed = station.IsObserved && Find(station.Address) == station ? [.. others, station] : others;
        }
    }

    public async ValueTask AttachAsync(StationEndpoint station, CancellationToken cancellationToken)
    {
        await _opening.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var isFirst = _stations.IsEmpty;
            RequireFree(station.Address, station);
            _stations[station.Address] = station;
            _only = isFirst ? station : null;
            UpdateObserved(station);
            if (isFirst)
            {
                await OpenAsync(station, cancellationToken).ConfigureAwait(false);
            }
        }
        finally
        {
            _opening.Release();
        }
    }

    public async ValueTask DetachAsync(StationEndpoint station)
    {
        await _opening.WaitAsync().ConfigureAwait(false);
        try
        {
            _only = _only == station ? null : _only;
            var wasAttached = _stations.TryRemove(new(station.Address, station));
            UpdateObserved(station);
            if (wasAttached && _stations.IsEmpty)
            {
                await channel.CloseAsync().ConfigureAwait(false);
            }
        }
        finally
        {
            _opening.Release();
        }
    }

    public void RequireFree(ushort address, StationEndpoint station)
    {
        if (Find(address) is { } other && other != station)
        {
            throw new ChannelException($"{channel.Name} already has an outstation with address {address}.");
        }
    }

    public void Readdress(StationEndpoint station, ushort address)
    {
        if (address != station.Address && Find(station.Address) == station)
        {
            _stations[address] = station;
            _stations.TryRemove(station.Address, out _);
        }
    }

    public void Closed(Connection connection)
    {
        lock (_changing)
        {
            _connections = Array.FindAll(_connections, other => other != connection);
        }

        foreach (var station in Stations)
        {
            station.Closed(connection);
        }
    }

    private async ValueTask OpenAsync(StationEndpoint first, CancellationToken cancellationToken)
    {
        Logger = first.Runner.Station.Loggers.General;
        TrafficLogger = first.Runner.Station.Loggers.Traffic;
        Strays.Time = first.Runner.Services.Time;
        try
        {
            await channel.OpenAsync(new(first.Runner.Services.Time, Logger, Accept), cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            _only = null;
            _stations.Clear();
            UpdateObserved(first);
            throw;
        }
    }

    private FrameReceiver Accept(Connection connection)
    {
        lock (_changing)
        {
            _connections = [connection, .. _connections];
        }

        foreach (var station in Stations)
        {
            station.Opened(connection);
        }

        return new(this, connection);
    }
}
