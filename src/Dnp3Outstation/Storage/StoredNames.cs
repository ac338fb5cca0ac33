using System.Globalization;
using System.Text;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>What the store calls points. These names are part of the stored format: never change how they are made.</summary>
internal static class StoredNames
{
    public static string OfUnnamed(PointType type, int index) => string.Create(CultureInfo.InvariantCulture, $"{type} {index}");

    /// <summary>A name as it comes back from the store, and as a log line shows it.</summary>
    public static string Clean(string name) => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(PlainText.Escape(name)));

    /// <summary>
    /// A name for each point that no other of its type has. Points with one name are numbered, as in "Spare (2 of 3)". The total is part of
    /// the name because after one is added or removed, nothing tells which is which.
    /// </summary>
    public static Dictionary<(PointType Type, string Name), Point> Of(PointMap map)
    {
        Dictionary<(PointType, string), Point> named = new(map.Count);
        var groups = map.GroupBy(point =>
            (point.Type, Name: string.IsNullOrWhiteSpace(point.Name) ? OfUnnamed(point.Type, point.Index.Value) : Clean(point.Name)));
        foreach (var namesakes in groups.OrderBy(group => group.Count()))
        {
            var (type, shared) = namesakes.Key;
            var total = namesakes.Count();
            var number = 0;
            foreach (var point in namesakes)
            {
                number++;
                var name = total == 1 ? shared : string.Create(CultureInfo.InvariantCulture, $"{shared} ({number} of {total})");
                while (!named.TryAdd((type, name), point))
                {
                    name += "'";
                }
            }
        }

        return named;
    }
}
