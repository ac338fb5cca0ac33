using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>Names the objects of a request for the log, as in "g30v1 index 5 to 9, g60v2".</summary>
internal static class RequestText
{
    private const int MostNamed = 8;

    public static string Objects(FunctionCode function, ReadOnlySpan<byte> objects)
    {
        List<string> names = [];
        var reader = new ObjectReader(function, objects);
        while (names.Count <= MostNamed && reader.MoveNext())
        {
            names.Add($"g{reader.Current.Group}v{reader.Current.Variation}{Points(reader.Current)}");
        }

        if (reader.Fault != ObjectFault.None)
        {
            names.Add(objects[reader.Offset..] is [var group, var variation, var qualifier, ..]
                ? $"g{group}v{variation} with qualifier {qualifier:X2}"
                : "a header that is cut off");
        }

        return names.Count == 0 ? "no object" : List(names);
    }

    private static string Points(in ObjectHeader header)
    {
        if (header.Qualifier.IsRange())
        {
            return header.Count == 1 ? $" index {header.Start}" : $" index {header.Start} to {header.Start + header.Count - 1}";
        }

        List<string> indices = [];
        for (var n = 0; header.Qualifier.PrefixSize() > 0 && n < header.Count && n <= MostNamed; n++)
        {
            indices.Add($"{header.IndexAt(n)}");
        }

        return indices.Count == 0 ? "" : $" index {List(indices)}";
    }

    private static string List(List<string> items) =>
        string.Join(", ", items.Take(MostNamed)) + (items.Count > MostNamed ? " and more" : "");
}
