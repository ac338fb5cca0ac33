using Dnp3Outstation.Storage;

namespace Dnp3Outstation;

public sealed partial class OutstationBuilder
{
    /// <summary>
    /// Moves the stored data of an orphaned point (one that is not declared) to the point of the same type that has the new name. It does
    /// nothing once that has happened, or while a point still has the old name, so the call can stay in the program.
    /// </summary>
    /// <param name="oldName">The name that the store knows. That of an unnamed point is its type and index, as in "Counter 3".</param>
    /// <param name="newName">The present name. If there is data to give and no point has this name, <see cref="Build"/> throws.</param>
    /// <exception cref="ArgumentException">The old name has been given another new name.</exception>
    public OutstationBuilder RenameStoredPoint(string oldName, string newName)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(oldName);
        ArgumentException.ThrowIfNullOrWhiteSpace(newName);
        var orders = Services.OrphanedPoints;
        var from = StoredNames.Clean(oldName);
        var to = StoredNames.Clean(newName);
        return orders.Renamed.TryGetValue(from, out var other) && other != to
            ? throw new ArgumentException($"{PlainText.Quote(from)} is renamed to both {PlainText.Quote(other)} and {PlainText.Quote(to)}.")
            : With(Services with { OrphanedPoints = orders with { Renamed = orders.Renamed.SetItem(from, to) } });
    }

    /// <summary>
    /// Deletes the stored data of an orphaned point (one that is not declared). The data of a declared point is never deleted.
    /// </summary>
    /// <param name="name">The name that the store knows. That of an unnamed point is its type and index, as in "Counter 3".</param>
    public OutstationBuilder DiscardStoredPoint(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        var orders = Services.OrphanedPoints;
        return With(Services with { OrphanedPoints = orders with { Discarded = orders.Discarded.Add(StoredNames.Clean(name)) } });
    }
}
