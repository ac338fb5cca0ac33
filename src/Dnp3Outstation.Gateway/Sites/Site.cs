using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>All the outstations of a configuration, with their meters and channels.</summary>
internal sealed class Site : IAsyncDisposable
{
    private readonly ILoggerFactory _logs;
    private readonly ILogger _logger;
    private readonly ProfileLoader _profiles;
    private readonly MeterPool _meters;
    private readonly StateFolders _folders;
    private readonly ChannelPool _channels = new();
    private readonly List<OutstationGroup> _groups = [];
    private readonly bool _opensStores;

    private Site(RootSection settings, Func<Stream> openInput, TextWriter output, ILoggerFactory logs, bool opensStores)
    {
        (_logs, _logger, _opensStores) = (logs, logs.CreateLogger(ServeLog.Category), opensStores);
        _folders = new(settings.Outstations, _logger);
        _profiles = new(_logger);
        _meters = new(openInput, output, logs, _profiles);
    }

    public IReadOnlyList<OutstationGroup> Groups => _groups;

    /// <summary>Reads the files that the settings name, and builds everything. No port or line is opened.</summary>
    /// <exception cref="SettingsException">A setting is out of range, or two clash.</exception>
    public static async Task<Site> BuildAsync(
        RootSection settings, Func<Stream> openInput, TextWriter output, ILoggerFactory logs, bool opensStores)
    {
        var site = new Site(settings, openInput, output, logs, opensStores);
        try
        {
            foreach (var section in settings.Outstations)
            {
                site.Add(section);
            }
        }
        catch (Exception exception)
        {
            await site.DisposeAsync();
            if (exception is ArgumentException refusal)
            {
                throw settings.Findings.Explain(refusal);
            }

            throw;
        }

        foreach (var warning in settings.Findings.Warnings)
        {
            site._logger.Caution(warning);
        }

        return site;
    }

    /// <summary>Returns once masters can connect to every outstation.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Groups start together, so that meters that are slow to answer are not waited for one after another.
        await Task.WhenAll(_groups.Select(async group =>
        {
            foreach (var outstation in group.Outstations)
            {
                await outstation.StartAsync(cancellationToken);
            }
        }));
    }

    /// <summary>Lets the stdin meter read its first line.</summary>
    public void AcceptInput() => _meters.ReleaseInput();

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_groups.SelectMany(group => group.Outstations).Select(outstation => outstation.DisposeAsync().AsTask()));
        await _meters.DisposeAsync();
    }

    private void Add(OutstationSection section)
    {
        var (profile, meter) = (_profiles.Load(section), _meters.Get(section));
        var group = new OutstationGroup(section, profile);
        _groups.Add(group);
        for (var copy = 0; copy < section.Count; copy++)
        {
            foreach (var address in section.Addresses.Select(given => (LinkAddress?)given).DefaultIfEmpty())
            {
                var builder = new OutstationBuilder(address).UseLogging(_logs).UseProfile(profile, meter)
                    .Configure(section.Protocol.Change);
                foreach (var channel in section.Channels)
                {
                    builder.AddChannel(_channels.Get(channel, copy));
                }

                AddMasters(builder, section.Masters);
                if (section.State.Folder is { } folder)
                {
                    AddStore(builder, _folders.Claim(folder, address, copy), section.State.CommitInterval);
                }

                group.Outstations.Add(builder.Build());
                _channels.Claim(group.Outstations[^1]);
            }
        }
    }

    private void AddStore(OutstationBuilder builder, string folder, TimeSpan commitInterval)
    {
        // A builder opens its store only as it builds, so a spare one checks the settings and touches nothing.
        (_opensStores ? builder : new()).UseSqliteStore(folder, commitInterval);
    }

    // One master only changes the device's own, whose address then stands unless the user gave another.
    private static void AddMasters(OutstationBuilder builder, IReadOnlyList<MasterSection> masters)
    {
        foreach (var master in masters)
        {
            _ = masters.Count == 1 ? builder.ConfigureMasters(master.Change) : builder.AddMaster(1, master.Change);
        }
    }
}
