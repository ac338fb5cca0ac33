using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Goes from a running site to the next one, or leaves the running one as it was. The steps are: find the faults of the new settings,
/// open the new ports, stop the outstations that go, start those that come, and commit. Nothing is disturbed before the third step.
/// A failure after that starts the old outstations again, with their events.
/// </summary>
internal sealed class Changeover(Site running, Site next, GatewayOptions options, StandardInput input)
{
    private readonly ILogger _logger = options.LoggerFactory.CreateLogger(GatewayLog.Category);
    private readonly List<Action> _liveChanges = [];
    private readonly List<SiteOutstation> _coming = [];
    private readonly List<StoreMove> _moves = [];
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
                _moves.Add(new(from, to));
            }
        }

        _going = running.Outstations.FindAll(each => !staying.Contains(each));
        _moves.ForEach(move => move.Check());
    }

    // A silent outstation that holds channels open. Masters then stay connected while their outstation is replaced, and a new port that
    // is in use shows before anything has been stopped. A port that an old channel still has must wait for that to close.
    private Outstation BuildChannelKeeper()
    {
        var old = running.Outstations.SelectMany(each => each.Channels).ToHashSet();
        var occupied = old.Select(channel => channel.Resource).OfType<string>().ToHashSet();
        var addresses = running.Outstations.Concat(next.Outstations).Select(each => each.Outstation.Address).ToHashSet();
        var free = Enumerable.Range(0, LinkAddress.MaxValue + 1).Last(address => !addresses.Contains(address));
        var builder = new OutstationBuilder(free).UseLogging(options.LoggerFactory).UseTimeProvider(options.TimeProvider);
        foreach (var planned in _coming.SelectMany(each => each.Channels).Distinct())
        {
            if (old.Contains(planned) || planned.Resource is not { } resource || !occupied.Contains(resource))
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
            // A store must be closed before it can be opened again. An outstation without one only stops, and so can go on.
            await Task.WhenAll(_going.Select(old => old.Folder is null
                ? old.Outstation.StopAsync(CancellationToken.None)
                : old.Outstation.DisposeAsync().AsTask())).ConfigureAwait(false);
            await ReleaseLinesAsync(running, next).ConfigureAwait(false);
            _moves.ForEach(move => move.Run());
            _coming.ForEach(Build);
            await Site.StartAsync(_coming, cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            await RollBackAsync().ConfigureAwait(false);
            throw;
        }
    }

    private void Build(SiteOutstation each)
    {
        var old = _predecessors.GetValueOrDefault(each);
        var isInStore = old is { Folder: not null } && each.Folder is not null && old.Outstation.GetStatus().StoreFailure is null;
        each.Outstation = each.Build(options, isInStore ? null : old?.Outstation);

        // Masters must learn of other points even where protocol.reportRestart is off.
        if (old is not null && old.Profile != each.Profile)
        {
            each.Outstation.AnnounceRestart();
        }
    }

    private async Task RollBackAsync()
    {
        await Site.DisposeAsync(_coming).ConfigureAwait(false);
        await ReleaseLinesAsync(next, running).ConfigureAwait(false);
        await Task.WhenAll(_going.Select(async old =>
        {
            try
            {
                if (old.Folder is not null)
                {
                    _moves.Find(move => move.From == old.Folder)?.Undo();
                    old.Outstation = old.Build(options, old.Outstation.GetStatus().StoreFailure is null ? null : old.Outstation);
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
        _liveChanges.ForEach(change => change());
        var removed = _going.Except(_predecessors.Values).ToList();
        foreach (var old in removed.Where(old => old.Folder is null))
        {
            if (old.Outstation.GetStatus().Masters.Sum(master => (long)master.QueuedEvents) is > 0 and var count)
            {
                _logger.EventsRemoved(old.Outstation.Address, count);
            }
        }

        await Site.DisposeAsync(_going).ConfigureAwait(false);
        await running.Meters.DisposeExceptAsync(next.Meters).ConfigureAwait(false);
        var changed = _going.Count - removed.Count;
        _logger.Reloaded(_liveChanges.Count, changed, _coming.Count - changed, removed.Count);
    }
}
