using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Gateway.Configuration.Sections;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Gateway;

/// <summary>
/// A configuration whose keys and values have been checked. It notes the contents of the files that it names, so read it again to
/// reload a changed point list or certificate.
/// </summary>
public sealed class GatewaySettings
{
    private GatewaySettings(RootSection root)
    {
        Root = root;
        Outstations = [.. root.Outstations.Select(section => new OutstationSettings(section))];
    }

    /// <summary>The items of <c>outstations</c>, with what they inherit. Without that key there is one.</summary>
    public IReadOnlyList<OutstationSettings> Outstations { get; }

    /// <summary>The setting <c>log.level</c>, for the program to give its logger.</summary>
    public LogLevel LogLevel => Root.Log.Level;

    /// <summary>The setting <c>log.trace</c>, as the level of the category "Dnp3Outstation.Traffic".</summary>
    public LogLevel TrafficLogLevel => Root.Log.Traffic;

    /// <summary>The section <c>web</c>, for the program to serve the page by; null if it is not given.</summary>
    public WebSettings? Web => Root.Web;

    internal RootSection Root { get; }

    /// <summary>Reads a JSON file.</summary>
    /// <exception cref="SettingsException">It cannot be read, or has faults.</exception>
    public static GatewaySettings Load(string path) => Read(SettingsSource.FromFile(path));

    /// <summary>Reads several sources, of which later ones override earlier ones.</summary>
    /// <exception cref="SettingsException">One cannot be read, or there are faults.</exception>
    public static GatewaySettings Read(params IEnumerable<SettingsSource> sources)
    {
        ArgumentNullException.ThrowIfNull(sources);
        var findings = new Findings(RootSection.Describe);
        return new(RootSection.Read([.. sources.Select(source => source.Read(findings))], findings));
    }

    /// <summary>The JSON Schema of a settings file, for an editor's completion and checks.</summary>
    public static string CreateSchema() => JsonSchema.Create();
}
