using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

// With a store, the data of a point or master that is removed while running waits for its return, as it does across a restart.
internal static partial class StoredState
{
    /// <summary>Keeps events that have left a master's queue unconfirmed. Their points must still be in the station's map.</summary>
    public static void SetAside(MasterSession session, List<StoredEvent> events)
    {
        var station = session.Station;
        if (station.Context.Journal.Pending is not null)
        {
            foreach (var stored in events)
            {
                Hold(station.Context.Journal, station.Database.Map.Find(PointKind.Of(stored.Type).Owner, stored.Index)!, stored);
            }
        }
        else if (events.Count > 0)
        {
            station.Loggers.General.EventsDropped(station.Address, session.LogName, events.Count);
        }
    }

    /// <summary>Gives points that have been added what the store holds for them.</summary>
    public static void Restore(Station station, IEnumerable<Point> added)
    {
        var journal = station.Context.Journal;
        if (journal.Pending is null)
        {
            return;
        }

        foreach (var point in added)
        {
            RestorePoint(journal, station.Database, point);
        }

        Array.ForEach(station.Sessions, RestoreHeld);
    }

    /// <summary>Gives a master that has been added what the store holds for it.</summary>
    public static void Restore(MasterSession added)
    {
        if (added.Station.Context.Journal.Pending is not null)
        {
            RestoreHeld(added);
            added.Events.RestoreOverflow();
        }
    }

    private static void Hold(Journal journal, Point point, in StoredEvent stored)
    {
        var owner = journal.Directory.EntryOf(point);
        owner.HeldEvents ??= [];
        owner.HeldEvents.Add(stored);
    }

    private static void RestoreHeld(MasterSession session)
    {
        var database = session.Station.Database;
        session.Classes.Restore(database);
        var holders = session.Station.Context.Journal.Directory.Entries
            .Where(entry => entry is { Point: not null, HeldEvents: not null }).ToList();
        session.Events.Insert(holders.SelectMany(
            entry => entry.HeldEvents!.Where(IsWanted),
            (entry, stored) => (PointKind.Of(stored.Type), stored.Class, Queued(stored, database[entry.Type], entry.Point!))));
        foreach (var entry in holders)
        {
            entry.HeldEvents!.RemoveAll(IsWanted);
            entry.HeldEvents = entry.HeldEvents.Count == 0 ? null : entry.HeldEvents;
        }

        bool IsWanted(StoredEvent stored) => stored.Key.Master == session.Name && CanBeSent(stored, session);
    }
}
