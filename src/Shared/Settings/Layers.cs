using System.Globalization;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>
/// Sources are never merged. A setting is the list of nodes that give it, lowest priority first: the file, then each <c>--set</c>, then the
/// flags.
/// </summary>
internal static class Layers
{
    /// <summary>The layers of one key. A bare value in place of a section is the value of its main key.</summary>
    public static List<Node> Of(IReadOnlyList<Node> section, string key, bool isMain)
    {
        List<Node> found = [];
        var folded = section.Count == 0 ? "" : Node.Fold(key);
        foreach (var layer in section)
        {
            if (layer is Mapping mapping)
            {
                found.AddRange(mapping.Entries.Where(entry => entry.FoldedKey == folded).Select(entry => entry.Value));
            }
            else if (isMain)
            {
                found.Add(layer);
            }
        }

        return found;
    }

    public static bool IsNull(Node node) => node is Scalar { Text: null };

    /// <summary>A null removes the values of all lower-priority layers.</summary>
    public static List<Node> AboveNull(List<Node> layers) => layers[(layers.FindLastIndex(IsNull) + 1)..];

    /// <summary>A list's items. One value is a list of one, and on the command line commas part the items.</summary>
    public static IReadOnlyList<Node> Items(Node node) => node switch
    {
        Sequence sequence => sequence.Items,
        Scalar { Text: null or "" } => [],
        Scalar { Folder: null, Text: { } text } scalar =>
            Array.ConvertAll(text.Split(',', StringSplitOptions.TrimEntries), item => scalar with { Text = item }),
        _ => [node],
    };

    /// <summary>
    /// Sorts the layers of a list of sections by item. An array replaces the list, a numbered key reaches one item or adds the next, and
    /// anything else is for every item.
    /// </summary>
    public static List<List<Node>> ByItem(List<Node> layers, Findings findings)
    {
        List<Node> shared = [];
        List<List<Node>>? items = null;
        foreach (var layer in AboveNull(layers))
        {
            if (layer is Mapping { Entries: [var only] }
                && int.TryParse(only.Key, NumberStyles.None, CultureInfo.InvariantCulture, out var n))
            {
                items ??= shared.Count > 0 ? [[.. shared]] : [];
                if (n > items.Count)
                {
                    findings.Refuse($"{only.Value.Name} leaves a gap: items count from 0, and the next is {items.Count}.");
                    continue;
                }

                if (n == items.Count)
                {
                    items.Add([.. shared]);
                }

                items[n].Add(only.Value);
            }
            else if (layer is Sequence or Scalar { MayBeEmptyList: true } || Items(layer).Count > 1)
            {
                items = [.. Items(layer).Select(item => (List<Node>)[.. shared, item])];
            }
            else
            {
                shared.Add(layer);
                items?.ForEach(item => item.Add(layer));
            }
        }

        return items?.FindAll(item => !IsNull(item[^1])).ConvertAll(AboveNull) ?? (shared.Count > 0 ? [shared] : []);
    }
}
