namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>The rules of a section of a host's configuration, whether the host gives it or <c>check</c> reads it from the file.</summary>
internal static class HostSection
{
    public static Node Find(Node file, string section, string path) => section.Split(':').Aggregate(file, (outer, key) =>
        (outer as Mapping)?.Entries.FirstOrDefault(entry => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase))?.Value
        ?? throw new SettingsException($"{path} has no section {section}."));

    /// <summary>A missing section, as when its file is being replaced, must not be taken for the default simulated meter.</summary>
    public static Node Check(Node section, Findings findings) => section is Mapping { Entries.Count: > 0 }
        ? Convert(section, findings)
        : throw new SettingsException($"{section.Name} must be a section with settings, such as {{ \"device\": \"pm8000\" }}.");

    // Taking {} for null would turn "tls": {} into no TLS at all.
    private static Node Convert(Node node, Findings findings)
    {
        switch (node)
        {
            case Scalar { Text: null } or Mapping { Entries.Count: 0 }:
                findings.Refuse(
                    $"{node.Name} is empty. Give it a value, leave it out, or write \"null\" in quotes to restore the default.");
                return new Scalar(node.Name, node.Folder, null);
            case Scalar { Text: "null" } word:
                return word with { Text = null };
            case Sequence { Items.Count: 0 } or Scalar { Text: "" }:
                return new Scalar(node.Name, node.Folder, "") { MayBeEmptyList = true };
            case Mapping mapping:
                var entries = mapping.Entries.Select(entry => new Entry(entry.Key, Convert(entry.Value, findings)));
                return mapping with { Entries = [.. entries] };
            case Sequence { AsMapping: { } numbered } list:
                var converted = (Mapping)Convert(numbered, findings);
                return list with { Items = [.. converted.Entries.Select(entry => entry.Value)], AsMapping = converted };
            case Sequence list:
                return list with { Items = [.. list.Items.Select(item => Convert(item, findings))] };
            default:
                return node;
        }
    }
}
