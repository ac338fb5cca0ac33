using System.Globalization;
using Microsoft.Extensions.Configuration;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Turns a section of a host's configuration into the nodes that a file would have for it.</summary>
/// <param name="folder">What its paths are relative to.</param>
/// <param name="findings">Is told of a key that has two shapes at once.</param>
internal sealed class HostConfiguration(string folder, Findings findings)
{
    /// <summary>A key with nothing under it gives a scalar with no text: the host does not say whether it was null, [] or {}.</summary>
    public Node Read(IConfigurationSection section)
    {
        List<Entry> entries = [.. section.GetChildren().Select(child => new Entry(child.Key, Read(child)))];
        if (entries.Count == 0)
        {
            return new Scalar(section.Path, folder, section.Value);
        }

        // Two sources have given the key, and the host does not say which has priority.
        if (!string.IsNullOrEmpty(section.Value))
        {
            findings.Refuse($"{section.Path} has both a value and keys, such as {entries[0].Value.Name}. Give it in one way.");
        }

        foreach (var twins in entries.GroupBy(entry => entry.FoldedKey).Where(same => same.Count() > 1))
        {
            findings.Refuse($"{twins.Last().Value.Name} is given twice.");
        }

        var mapping = new Mapping(section.Path, folder, entries);
        return entries.TrueForAll(entry => uint.TryParse(entry.Key, NumberStyles.None, CultureInfo.InvariantCulture, out _))
            ? new Sequence(section.Path, folder, entries.ConvertAll(entry => entry.Value)) { AsMapping = mapping }
            : mapping;
    }
}
