using Dnp3Outstation.Gateway.Configuration;
using Microsoft.Extensions.Configuration;

namespace Dnp3Outstation.Gateway;

/// <summary>A place that settings come from. It is read anew by every <see cref="GatewaySettings.Read"/>.</summary>
public sealed class SettingsSource
{
    private SettingsSource(Func<Findings, Node> read) => Read = read;

    internal Func<Findings, Node> Read { get; }

    /// <summary>A JSON file. Its paths are relative to its own folder.</summary>
    /// <param name="path">The file.</param>
    /// <param name="section">
    /// For a host's appsettings.json, the section that holds the settings, such as <c>Dnp3</c> or <c>Scada:Dnp3</c>. It is then read by
    /// the rules of <see cref="FromConfiguration"/>.
    /// </param>
    public static SettingsSource FromFile(string path, string? section = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(findings => section is null
            ? JsonText.ReadFile(path)
            : HostSection.Check(HostSection.Find(JsonText.ReadFile(path), section, path), findings));
    }

    /// <summary>
    /// A section of a host's configuration. A host cannot tell <c>null</c> from <c>{}</c>, so both are refused, and the text <c>"null"</c>
    /// removes a value that an earlier source gave.
    /// </summary>
    /// <param name="section">The section. It must exist.</param>
    /// <param name="contentRoot">The folder that its paths are relative to.</param>
    public static SettingsSource FromConfiguration(IConfigurationSection section, string contentRoot)
    {
        ArgumentNullException.ThrowIfNull(section);
        ArgumentNullException.ThrowIfNull(contentRoot);
        return new(findings => HostSection.Check(new HostConfiguration(contentRoot, findings).Read(section), findings));
    }

    /// <summary>One setting as <c>--set</c> takes it, such as <c>master.confirmTimeout=10s</c>.</summary>
    public static SettingsSource FromAssignment(string assignment)
    {
        ArgumentNullException.ThrowIfNull(assignment);
        return new(_ => Assignment.Parse(assignment));
    }

    /// <summary>One setting that an option of your own program stands for.</summary>
    /// <param name="option">What messages call it, such as <c>--baud</c>.</param>
    /// <param name="key">The key, such as <c>serial.baudRate</c>.</param>
    /// <param name="value">The value. Null removes a value that an earlier source gave.</param>
    public static SettingsSource FromOption(string option, string key, string? value)
    {
        ArgumentNullException.ThrowIfNull(option);
        ArgumentNullException.ThrowIfNull(key);
        return new(_ => Assignment.OfFlag(option, key, value));
    }
}
