using Dnp3Outstation.Points;

namespace Dnp3Outstation.Storage;

/// <summary>Brings what a store holds into line with the declared points. The changes go to the journal, for the next commit.</summary>
internal static class StoreReconciler
{
    /// <summary>Takes a store's contents, of either format, into the journal, and returns its events.</summary>
    public static IReadOnlyCollection<StoredEvent> Load(Journal journal, StoredData data, PointMap map)
    {
        var events = data.Events as IReadOnlyCollection<StoredEvent> ?? [.. data.Events];
        journal.Load(data.Values);
        if (journal.Get(StateKeys.Directory) is { } directory)
        {
            journal.Directory.Load(directory);
        }
        else
        {
            new Format1Migration(journal, map).Run(events);
        }

        journal.LastEventId = events.Aggregate(journal.LastEventId, (last, stored) => Math.Max(last, stored.Key.Id));
        journal.Follow(map);
        return events;
    }

    /// <summary>Carries out the orders, offers each event to its point, and forgets the orphaned points that have no data.</summary>
    /// <param name="journal">A journal that follows the present map.</param>
    /// <param name="orders">The renames and discards.</param>
    /// <param name="events">Every event in the store.</param>
    /// <param name="deliver">Takes an event with its declared point, or with null if the directory does not know its owner.</param>
    public static void Reconcile(
        Journal journal, OrphanedPointOrders orders, IEnumerable<StoredEvent> events, Action<StoredEvent, Point?> deliver)
    {
        var directory = journal.Directory;
        var parts = PartsById(journal);
        foreach (var orphan in Orphans(directory))
        {
            if (orders.SuccessorOf(orphan, directory) is { } successor)
            {
                directory.HandOver(orphan, successor, parts[orphan.Id]);
            }
        }

        var owners = new EventOwners(directory);
        foreach (var stored in events)
        {
            var owner = owners.Find(stored);
            if (owner is not { Point: null })
            {
                deliver(stored, owner?.Point);
            }
            else if (orders.Discarded.Contains(owner.Name))
            {
                journal.Pending!.Removed.Add(stored.Key);
            }
            else
            {
                owner.HeldEvents ??= [];
                owner.HeldEvents.Add(stored);
            }
        }

        owners.ForgetUnusedPeriods();
        ForgetOrphans(journal, evenWithData: orphan => orders.Discarded.Contains(orphan.Name));
    }

    /// <summary>Forgets the orphaned points that have no data, and the chosen ones together with their values.</summary>
    public static void ForgetOrphans(Journal journal, Predicate<DirectoryEntry> evenWithData)
    {
        var directory = journal.Directory;
        var parts = PartsById(journal);
        foreach (var orphan in Orphans(directory))
        {
            if (!evenWithData(orphan) && (orphan.HeldEvents is not null || parts.Contains(orphan.Id)))
            {
                continue;
            }

            foreach (var part in parts[orphan.Id])
            {
                journal.Remove(StateKeys.OfPoint(orphan.Id, part));
            }

            directory.Remove(orphan);
        }

        directory.Save();
    }

    /// <summary>The orphaned points that have data.</summary>
    public static List<OrphanedPoint> OrphanedPoints(Journal journal)
    {
        var parts = PartsById(journal);
        return
        [
            .. Orphans(journal.Directory).OrderBy(orphan => orphan.Id)
                .Select(orphan => new OrphanedPoint
                {
                    Type = orphan.Type,
                    Name = orphan.Name,
                    Events = orphan.HeldEvents?.Count ?? 0,
                    Values = parts[orphan.Id].Count(),
                })
                .Where(orphan => orphan.Events + orphan.Values > 0),
        ];
    }

    /// <summary>Deletes what the protocol has stored for any point, orphaned or not. The application's own values stay.</summary>
    public static void DiscardProtocolData(Journal journal)
    {
        foreach (var entry in journal.Directory.Entries)
        {
            entry.HeldEvents?.ForEach(held => journal.Pending?.Removed.Add(held.Key));
            entry.HeldEvents = null;
        }

        foreach (var key in journal.KeysUnder(StateKeys.Protocol))
        {
            if (key != StateKeys.Directory && !(StateKeys.Split(key) is var (_, part) && StateKeys.IsApplications(part)))
            {
                journal.Remove(key);
            }
        }
    }

    // The newest first, so that of two earlier names of one point the later one's values win.
    private static DirectoryEntry[] Orphans(PointDirectory directory) =>
        [.. directory.Entries.Where(entry => entry.Point is null).OrderByDescending(entry => entry.Id)];

    private static ILookup<int, string> PartsById(Journal journal) => journal.KeysUnder(StateKeys.Points)
        .Select(StateKeys.Split).OfType<(int Id, string Part)>().ToLookup(key => key.Id, key => key.Part);
}
