using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Profiles;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>One outstation of a configuration: all that it is made of, so that it can be compared, built, and built again.</summary>
internal sealed class SiteOutstation
{
    public required OutstationSettings Settings { get; init; }

    /// <summary>The address that the settings give. Null leaves it to the device.</summary>
    public required LinkAddress? Address { get; init; }

    /// <summary>Which of the copies that <c>count</c> makes it is, from 0.</summary>
    public required int Copy { get; init; }

    public required MeterProfile Profile { get; init; }

    public required GatewayMeter Meter { get; init; }

    public required IReadOnlyList<PlannedChannel> Channels { get; init; }

    /// <summary>The full path of its own store, or null.</summary>
    public required string? Folder { get; init; }

    /// <summary>The outstation, once it has been built or taken over.</summary>
    public Outstation Outstation { get; set; } = null!;

    public OutstationSection Section => Settings.Section;

    /// <summary>Builds an outstation that opens no store, to find the faults of the settings.</summary>
    public Outstation BuildTrial(GatewayOptions options)
    {
        // A builder opens its store only as it builds, so a spare one checks the settings and touches nothing.
        AddStore(new());
        return Describe(options).Build();
    }

    public Outstation Build(GatewayOptions options)
    {
        var builder = Describe(options);
        AddStore(builder);
        return builder.Build();
    }

    private OutstationBuilder Describe(GatewayOptions options)
    {
        var builder = new OutstationBuilder(Address).UseLogging(options.LoggerFactory).UseTimeProvider(options.TimeProvider)
            .UseProfile(Profile, Meter.Backend).Configure(Section.Protocol.Change);
        if (Section.Files?.Create(Settings.Title) is { } files)
        {
            builder.Configure(before => before with { Files = files });
        }

        foreach (var planned in Channels)
        {
            builder.AddChannel(planned.Channel);
        }

        // One master only changes the device's own, whose address then stands unless the user gave another.
        foreach (var master in Section.Masters)
        {
            var authentication = master.Keys?.Load(
                Folder is null ? [] : [Folder, Section.State.Folder!], options.LoggerFactory.CreateLogger(GatewayLog.Category).Caution);
            var change = authentication is null ? master.Change : before => master.Change(before) with { Authentication = authentication };
            _ = Section.Masters.Count == 1 ? builder.ConfigureMasters(change) : builder.AddMaster(1, change);
        }

        options.ConfigureOutstation?.Invoke(builder, Settings);
        return builder;
    }

    private void AddStore(OutstationBuilder builder)
    {
        if (Folder is not null)
        {
            Section.State.AddTo(builder, Folder);
        }
    }
}
