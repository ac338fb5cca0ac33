using System.Collections.Immutable;

namespace Dnp3Outstation.Storage;

/// <summary>What the application wants done with the data of orphaned points. The names are the store's.</summary>
internal sealed record OrphanedPointOrders(ImmutableDictionary<string, string> Renamed, ImmutableHashSet<string> Discarded)
{
    public static OrphanedPointOrders None { get; } = new(ImmutableDictionary<string, string>.Empty, []);

    /// <summary>The declared point that an orphaned one has become, through any number of renames; null if it was not renamed.</summary>
    /// <exception cref="ArgumentException">No point has the new name.</exception>
    public DirectoryEntry? SuccessorOf(DirectoryEntry orphan, PointDirectory directory)
    {
        var name = orphan.Name;
        for (var renames = 0; renames < Renamed.Count && Renamed.TryGetValue(name, out var next); renames++)
        {
            name = next;
            if (directory.Find(orphan.Type, name) is { Point: not null } successor)
            {
                return successor;
            }
        }

        // A name can be in use for several types, of which only some were renamed.
        return !Renamed.ContainsKey(orphan.Name) || Discarded.Contains(orphan.Name)
            || directory.Entries.Any(entry => entry.Point is not null && entry.Name == name)
            ? null
            : throw new ArgumentException(
                $"The stored data of {orphan.Type} {PlainText.Quote(orphan.Name)} is to go to {PlainText.Quote(name)}, "
                + "but no point has that name.");
    }
}
