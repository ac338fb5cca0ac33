using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Gives one channel to all the outstations that name the same port or line.</summary>
internal sealed class ChannelPool
{
    private readonly Dictionary<(string Key, string Address, int Copy), (string Fingerprint, Channel Channel)> _channels = [];
    private readonly HashSet<(Channel, LinkAddress)> _taken = [];

    public Channel Get(ChannelSection settings, int copy)
    {
        var address = settings.AddressOf(copy);
        var key = (settings.Key, address, address == settings.Address ? copy : 0);
        if (!_channels.TryGetValue(key, out var known))
        {
            _channels[key] = known = (settings.Fingerprint, settings.Create(address));
        }

        return known.Fingerprint == settings.Fingerprint
            ? known.Channel
            : throw new SettingsException($"{settings.Key} {address} is given twice with different settings. Give it once, at the top.");
    }

    /// <summary>Finds now the clash of addresses that would otherwise show only at the start.</summary>
    public void Claim(Outstation outstation)
    {
        if (outstation.Channels.FirstOrDefault(channel => !_taken.Add((channel, outstation.Address))) is { } shared)
        {
            throw new SettingsException(
                $"Address {outstation.Address} is on {shared.Name} twice. Give each outstation its own address, or its own channel.");
        }
    }
}
