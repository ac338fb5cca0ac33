using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway.Configuration.Sections;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>A channel, with the settings that made it.</summary>
/// <param name="Place">Its kind and address, such as "tcp 127.0.0.1:20000". It stays when the other settings change.</param>
/// <param name="Resource">Equal for two channels that perhaps cannot be open together, such as "tcp 20000"; else null.</param>
/// <param name="Fingerprint">Equal for two channels with the same settings and certificate files.</param>
/// <param name="Channel">The channel.</param>
internal sealed record PlannedChannel(string Place, string? Resource, string Fingerprint, Channel Channel)
{
    /// <summary>Gives the channel these settings' allow-list and certificates, if it was taken over with others.</summary>
    public Action? Change { get; init; }
}

/// <summary>Gives one channel to all the outstations that name the same port or line, and keeps it through a reload.</summary>
internal sealed class ChannelPool(ChannelPool? previous)
{
    private readonly Generation<(string Place, int Copy), PlannedChannel> _channels = new(previous?._channels);

    public PlannedChannel Get(ChannelSection settings, int copy)
    {
        var address = settings.AddressOf(copy);
        var place = $"{settings.Key} {address}";
        var key = (place, address == settings.Address ? copy : 0);
        var planned = _channels.Get(key, Plan, Fits);
        return Fits(planned)
            ? planned
            : throw new SettingsException($"{place} is given twice with different settings. Give it once, at the top.");

        bool Fits(PlannedChannel known) => known.Fingerprint == settings.Fingerprint;

        PlannedChannel Plan()
        {
            var fresh = new PlannedChannel(place, ResourceOf(settings.Key, address), settings.Fingerprint, settings.Create(address));
            return _channels.Inherited(key)?.Channel is { } running && ChangeOf(running, fresh.Channel) is { } change
                ? fresh with { Channel = running, Change = change }
                : fresh;
        }
    }

    /// <summary>What makes a running channel like the wanted one, if they differ only in their allow-lists and certificates.</summary>
    private static Action? ChangeOf(Channel running, Channel wanted) => (running, wanted) switch
    {
        (TcpServerChannel old, TcpServerChannel { Options: var options })
            when options with { Allow = old.Options.Allow, Tls = old.Options.Tls } == old.Options
                && options.Tls?.MaxHandshakes == old.Options.Tls?.MaxHandshakes => () => Change(old, options),
        (TcpClientChannel { Options.Tls: not null } old, TcpClientChannel { Options: { Tls: { } tls } options })
            when options with { Tls = old.Options.Tls } == old.Options => () => old.ChangeTls(tls),
        (UdpChannel old, UdpChannel { Options: var options })
            when options with { Allow = old.Options.Allow } == old.Options => () => old.ChangeAllowList(options.Allow),
        _ => null,
    };

    private static void Change(TcpServerChannel running, TcpServerOptions wanted)
    {
        running.ChangeAllowList(wanted.Allow);
        if (wanted.Tls is { } tls)
        {
            running.ChangeTls(tls);
        }
    }

    // A port on every interface clashes with the same port on one of them, and a serial device can go by several names.
    private static string? ResourceOf(string key, string address) => key switch
    {
        "serial" => key,
        "dial" => null,
        _ => NetworkAddress.Split(address).Port is > 0 and var port ? $"{key} {port}" : null,
    };
}
