using Microsoft.Extensions.Configuration;

namespace Dnp3Outstation.Gateway.Hosting;

/// <summary>
/// The providers that gave the settings in force. A host takes a file that has been deleted, or is not valid JSON, for one with no keys.
/// What the other providers add would then pass for the whole section, without the file's meter, allow-list or TLS.
/// </summary>
internal sealed class SectionSources(IConfigurationRoot? root, string path)
{
    private volatile IConfigurationProvider[] _givers = [];

    /// <summary>A provider that gave some of the settings in force, and now has no keys at all; or null.</summary>
    public IConfigurationProvider? Emptied => Array.Find(_givers, giver => !giver.GetChildKeys([], null).Any());

    /// <summary>Applies the section, unless a provider has been emptied.</summary>
    /// <exception cref="SettingsException">One has.</exception>
    public async Task ApplyAsync(Func<GatewaySettings> read, Func<GatewaySettings, Task> apply)
    {
        RequireAll();
        IConfigurationProvider[] givers = [.. root?.Providers.Where(provider => provider.GetChildKeys([], path).Any()) ?? []];
        var settings = read();
        RequireAll();
        await apply(settings).ConfigureAwait(false);
        _givers = givers;
    }

    private void RequireAll()
    {
        if (Emptied is { } emptied)
        {
            throw new SettingsException(
                $"{emptied} is now missing, empty or not valid. Correct it, or restart to run without it.");
        }
    }
}
