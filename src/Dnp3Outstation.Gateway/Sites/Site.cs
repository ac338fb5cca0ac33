using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Profiles;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>All the outstations of one configuration, with their meters and channels.</summary>
internal sealed class Site
{
    private readonly GatewaySettings _settings;
    private readonly GatewayOptions _options;
    private readonly ChannelPool _channels;
    private readonly Generation<string, MeterProfile> _profiles;

    /// <summary>Starts a site that shares with the previous one every meter, profile and channel whose settings are the same.</summary>
    public Site(GatewaySettings settings, GatewayOptions options, StandardInput input, Site? previous)
    {
        _settings = settings;
        _options = options;
        _channels = new(previous?._channels);
        _profiles = new(previous?._profiles);
        Meters = new(options, input, previous?.Meters);
    }

    public MeterPool Meters { get; }

    public List<SiteOutstation> Outstations { get; } = [];

    /// <summary>Groups start together, so that meters that are slow to answer are not waited for one after another.</summary>
    public static Task StartAsync(IEnumerable<SiteOutstation> outstations, CancellationToken cancellationToken) =>
        Task.WhenAll(outstations.GroupBy(each => each.Settings).Select(async group =>
        {
            foreach (var each in group)
            {
                await each.Outstation.StartAsync(cancellationToken).ConfigureAwait(false);
            }
        }));

    /// <summary>Stops those that have been built, and closes their stores.</summary>
    public static Task DisposeAsync(IEnumerable<SiteOutstation> outstations) =>
        Task.WhenAll(outstations.Select(each => each.Outstation?.DisposeAsync().AsTask() ?? Task.CompletedTask));

    /// <summary>Reads the files that the settings name, and builds every outstation. No port or line is opened.</summary>
    /// <param name="build">Gives each outstation its <see cref="SiteOutstation.Outstation"/>.</param>
    /// <param name="isReload">Whether a running site is being replaced, which takes its stores along.</param>
    /// <exception cref="SettingsException">A setting is out of range, two clash, or a file has faults.</exception>
    public void Build(Func<SiteOutstation, Outstation> build, bool isReload = false)
    {
        var logger = _options.LoggerFactory.CreateLogger(GatewayLog.Category);
        var folders = new StateFolders(_settings.Root.Outstations, isReload ? NullLogger.Instance : logger);
        HashSet<(Channel, LinkAddress)> taken = [];
        try
        {
            foreach (var planned in _settings.Outstations.SelectMany(item => Plan(item, folders)))
            {
                planned.Outstation = build(planned);
                Outstations.Add(planned);
                Claim(planned.Outstation, taken);
            }
        }
        catch (ArgumentException refusal)
        {
            throw new SettingsException([_settings.Root.Findings.Explain(refusal)], refusal);
        }
        catch (Exception refusal) when (refusal is PointListException or FormatException)
        {
            throw new SettingsException(refusal.Message.Split(Environment.NewLine), refusal);
        }

        var aboutProtocol = Outstations.DistinctBy(each => each.Settings)
            .SelectMany(each => SubsetReview.Warnings(each.Outstation, each.Profile).Concat(UnsolicitedReview.Warnings(each.Outstation)));
        ServedFolders.Review(_settings, logger);
        foreach (var warning in _settings.Root.Findings.Warnings.Concat(aboutProtocol))
        {
            logger.Caution(warning);
        }
    }

    public IReadOnlyList<OutstationGroup> ToGroups() =>
    [
        .. Outstations.GroupBy(each => each.Settings).Select(group =>
            new OutstationGroup(group.Key, group.First().Profile, group.First().Meter, [.. group.Select(each => each.Outstation)])),
    ];

    public async Task DisposeAsync()
    {
        await DisposeAsync(Outstations).ConfigureAwait(false);
        await Meters.DisposeAsync().ConfigureAwait(false);
    }

    // Finds now the clash of addresses that would otherwise show only at the start.
    private static void Claim(Outstation outstation, HashSet<(Channel, LinkAddress)> taken)
    {
        if (outstation.Channels.FirstOrDefault(channel => !taken.Add((channel, outstation.Address))) is { } shared)
        {
            throw new SettingsException(
                $"Address {outstation.Address} is on {shared.Name} twice. Give each outstation its own address, or its own channel.");
        }
    }

    private IEnumerable<SiteOutstation> Plan(OutstationSettings item, StateFolders folders)
    {
        var section = item.Section;
        var profile = _profiles.Get(
            $"{section.Device.Fingerprint}{section.Meter.Kind}{section.Meter.Modbus.Registers}", () => Meters.Profiles.Load(section));
        var meter = Meters.GetMeter(item);
        if (meter.Map is { } map)
        {
            Meters.Profiles.Compare(map, profile);
        }

        for (var copy = 0; copy < section.Count; copy++)
        {
            foreach (var address in section.Addresses.Select(given => (LinkAddress?)given).DefaultIfEmpty())
            {
                yield return new()
                {
                    Settings = item,
                    Address = address,
                    Copy = copy,
                    Profile = profile,
                    Meter = meter,
                    Channels = [.. section.Channels.Select(channel => _channels.Get(channel, copy))],
                    Folder = section.State.Folder is { } folder ? folders.Claim(folder, address, copy) : null,
                };
            }
        }
    }
}
