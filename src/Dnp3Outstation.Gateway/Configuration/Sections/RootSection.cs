using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>A whole configuration.</summary>
internal sealed record RootSection(LogSection Log, WebSettings? Web, IReadOnlyList<OutstationSection> Outstations, Findings Findings)
{
    /// <summary>Reads the layers, lowest priority first.</summary>
    /// <exception cref="SettingsException">There are faults; it has a line for each.</exception>
    public static RootSection Read(List<Node> layers, Findings findings)
    {
        var root = Settings.Read<RootSection?>(layers, null, Read, findings);
        return findings.Faults.Count == 0 ? root! : throw new SettingsException(findings.Faults);
    }

    /// <summary>Every key.</summary>
    public static IReadOnlyList<SettingInfo> Describe() => Settings.Describe<RootSection?>(null, Read);

    private static RootSection Read(Settings s, RootSection? _)
    {
        s.Find("$schema", Text, "Where an editor finds the JSON Schema. The tool ignores it.");
        return new(
            s.Section("log", new LogSection(), LogSection.Read, "What is written to standard error."),
            WebSection.Within(s),
            s.Overriding<OutstationSection?>(
                "outstations", null, OutstationSection.Read,
                "A list of outstations. Each item inherits the top-level keys, and can override them.")!,
            s.Findings);
    }
}
