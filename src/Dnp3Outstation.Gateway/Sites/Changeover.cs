using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Goes from a running site to the next one, or leaves the running one as it was.</summary>
/// <remarks>
/// <code>
/// Step      What it does                                               If it fails
/// Prepare   finds the settings' faults, and which outstations change   nothing has been disturbed
/// Open      opens the new ports, and holds the old ones open           nothing has been disturbed
/// Replace   stops the outstations that go, starts those that come      the old ones start again, with their events
/// Commit    makes the live changes, and disposes of what is left over
/// </code>
/// </remarks>
internal sealed class Changeover(Site running, Site next, GatewayOptions options, StandardInput input)
{
    private readonly ILogger _logger = options.LoggerFactory.CreateLogger(GatewayLog.Category);
    private readonly List<LiveChange> _liveChanges = [];
    private readonly List<SiteOutstation> _coming = [];
    private readonly List<(StoreFiles From, StoreFiles To)> _moves = [];
    private readonly List<StoreFiles> _newStores = [];
    private readonly Dictionary<SiteOutstation, int> _leftBehind = [];
    private Dictionary<SiteOutstation, SiteOutstation> _predecessors = [];
    private List<SiteOutstation> _going = [];

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        try
        {
            await PrepareAsync().ConfigureAwait(false);
            var keeper = BuildChannelKeeper();
            await using (keeper.ConfigureAwait(false))
            {
                await keeper.StartAsync(cancellationToken).ConfigureAwait(false);
                await input.WhilePausedAsync(() => ReplaceAsync(cancellationToken)).ConfigureAwait(false);
            }
        }
        catch
        {
            await next.Meters.DisposeExceptAsync(running.Meters).ConfigureAwait(false);
            throw;
        }

        await CommitAsync().ConfigureAwait(false);
    }

    private static IEnumerable<PlannedChannel> ChannelsOf(Site site) => site.Outstations.SelectMany(each => each.Channels);

    private static bool HasAllOnDisk(SiteOutstation stopped) =>
        stopped.Folder is not null && stopped.Outstation.GetStatus().StoreFailure is null;

    private static async Task ReleaseLinesAsync(Site owner, Site other)
    {
        // A serial port, and many a Modbus TCP gateway, takes one client at a time.
        foreach (var line in owner.Meters.LinesNotIn(other.Meters))
        {
            await line.Client.DisconnectAsync().ConfigureAwait(false);
        }
    }

    private async Task PrepareAsync()
    {
        try
        {
            next.Build(each => each.BuildTrial(options), isReload: true);
        }
        finally
        {
            await Site.DisposeAsync(next.Outstations).ConfigureAwait(false);
        }

        _predecessors = Succession.Match(running.Outstations, next.Outstations);
        HashSet<SiteOutstation> staying = [];
        foreach (var each in next.Outstations)
        {
            var old = _predecessors.GetValueOrDefault(each);
            if (old is not null && old.Outstation.GetStatus().IsRunning && LiveChange.Prepare(old, each) is { } change)
            {
                _liveChanges.Add(change);
                each.Outstation = old.Outstation;
                staying.Add(old);
                continue;
            }

            _coming.Add(each);
            if (old?.Folder is { } from && each.Folder is { } to && from != to)
            {
                _moves.Add((new(from), new(to)));
            }
            else if (old is { Folder: null } && each.Folder is { } folder && new StoreFiles(folder) is { Exist: false } created)
            {
                _newStores.Add(created);
            }
        }

        _going = running.Outstations.FindAll(each => !staying.Contains(each));
        if (_moves.Find(move => move.To.Exist) is ({ } source, { } target))
        {
            throw new SettingsException($"The state in {source.Folder} cannot move to {target.Folder}, which has a store of its own. "
                + "Remove that store, or restart to use it instead.");
        }
    }

    // A silent outstation that holds channels open. Masters then stay connected while their outstation is replaced, and a new port that
    // is in use shows before anything has been stopped. A port that an old channel still has must wait for that to close.
    private Outstation BuildChannelKeeper()
    {
        var old = ChannelsOf(running).ToHashSet();
        var open = old.Select(planned => planned.Channel).ToHashSet();
        var occupied = old.Select(channel => channel.Resource).OfType<string>().ToHashSet();
        var addresses = running.Outstations.Concat(next.Outstations).Select(each => each.Outstation.Address).ToHashSet();
        var free = Enumerable.Range(0, LinkAddress.MaxValue + 1).Last(address => !addresses.Contains(address));
        var builder = new OutstationBuilder(free).UseLogging(options.LoggerFactory).UseTimeProvider(options.TimeProvider);
        foreach (var planned in _coming.SelectMany(each => each.Channels).Distinct())
        {
            if (open.Contains(planned.Channel) || planned.Resource is not { } resource || !occupied.Contains(resource))
            {
                builder.AddChannel(planned.Channel);
            }
        }

        var keeper = builder.Build();
        keeper.IsSuspended = true;
        return keeper;
    }

    private async Task ReplaceAsync(CancellationToken cancellationToken)
    {
        try
        {
            await Task.WhenAll(_going.Select(StopAsync)).ConfigureAwait(false);
            await ReleaseLinesAsync(running, next).ConfigureAwait(false);
            _moves.ForEach(move => move.From.MoveTo(move.To));
            _coming.ForEach(Build);
            await Site.StartAsync(_coming, cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            await RollBackAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task StopAsync(SiteOutstation old)
    {
        // A control that is cut off may have moved its breaker, and its master would never learn that.
        var limit = TimeSpan.FromTicks(Math.Min(old.Outstation.Options.HandlerTimeout.Ticks, TimeSpan.TicksPerHour));
        await old.Outstation.WaitUntilAnsweredAsync().WaitAsync(limit, options.TimeProvider)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A store must be closed before it can be opened again. An outstation without one only stops, and so can go on.
        await (old.Folder is null ? old.Outstation.StopAsync() : old.Outstation.DisposeAsync().AsTask()).ConfigureAwait(false);
    }

    private void Build(SiteOutstation each)
    {
        each.Outstation = each.Build(options);
        if (_predecessors.GetValueOrDefault(each) is { } old)
        {
            _leftBehind[old] = each.Outstation.TakeOverFrom(old.Outstation, hasSameStore: each.Folder is not null && HasAllOnDisk(old));
        }
    }

    private async Task RollBackAsync()
    {
        await Site.DisposeAsync(_coming).ConfigureAwait(false);
        await ReleaseLinesAsync(next, running).ConfigureAwait(false);

        // These hold only copies of events that the old outstations still have, and would send them again after the next attempt.
        _newStores.ForEach(store => store.TryDelete());
        await Task.WhenAll(_going.Select(async old =>
        {
            try
            {
                if (old.Folder is not null)
                {
                    _moves.Find(move => move.From.Folder == old.Folder).To?.MoveTo(new(old.Folder));
                    var rebuilt = old.Build(options);
                    rebuilt.TakeOverFrom(old.Outstation, hasSameStore: HasAllOnDisk(old));
                    old.Outstation = rebuilt;
                }

                await old.Outstation.StartAsync(CancellationToken.None).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                _logger.RollbackFailed(old.Outstation.Address, error);
            }
        })).ConfigureAwait(false);
    }

    private async Task CommitAsync()
    {
        foreach (var planned in ChannelsOf(next).Except(ChannelsOf(running)))
        {
            planned.Change?.Invoke();
        }

        _liveChanges.ForEach(change => change.Apply());
        var removed = _going.Except(_predecessors.Values).ToList();
        foreach (var old in removed)
        {
            _leftBehind[old] = old.Outstation.GetStatus().Masters.Sum(master => master.QueuedEvents);
        }

        foreach (var (old, count) in _leftBehind.Where(pair => pair.Value > 0 && !HasAllOnDisk(pair.Key)))
        {
            _logger.EventsRemoved(old.Outstation.Address, count);
        }

        await Site.DisposeAsync(_going).ConfigureAwait(false);
        await running.Meters.DisposeExceptAsync(next.Meters).ConfigureAwait(false);
        var replaced = _going.Count - removed.Count;
        var unchanged = _liveChanges.Count(change => change.ChangesNothing);
        _logger.Reloaded(unchanged, _liveChanges.Count - unchanged + replaced, _coming.Count - replaced, removed.Count);
    }
}
