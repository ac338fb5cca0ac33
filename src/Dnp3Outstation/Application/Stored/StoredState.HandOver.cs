using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

internal static partial class StoredState
{
    /// <summary>Gives a new station what it would have found in a stopped one's store, had that had one.</summary>
    /// <returns>How many events have no point or no master in the new station.</returns>
    public static int HandOver(Station from, Station to)
    {
        var named = StoredNames.Of(to.Database.Map);
        var successors = StoredNames.Of(from.Database.Map).Where(old => named.ContainsKey(old.Key))
            .ToDictionary(old => old.Value, old => named[old.Key]);
        HandOverValues(from.Context.Journal, to.Context.Journal, successors);
        foreach (var (point, successor) in successors)
        {
            HandOverPoint(from.Database, point, to.Context.Journal, successor);
            RestorePoint(to.Context.Journal, to.Database, successor);
        }

        var leftBehind = 0;
        foreach (var old in from.Sessions)
        {
            var session = from.Sessions.Length == 1 && to.Sessions.Length == 1
                ? to.Sessions[0]
                : Array.Find(to.Sessions, candidate => candidate.Name == old.Name);
            if (session is null)
            {
                leftBehind += old.Events.Count;
                continue;
            }

            HandOverClasses(old, session, to, successors);
            leftBehind += HandOverEvents(from, old, to, session, successors);
        }

        return leftBehind;
    }

    private static void HandOverValues(Journal from, Journal to, Dictionary<Point, Point> successors)
    {
        foreach (var key in from.KeysUnder(StateKeys.Application("")).Concat(from.KeysUnder(AttributeWrites.KeyPrefix)))
        {
            to.Set(key, from.Get(key));
        }

        var parts = from.KeysUnder(StateKeys.Points).Select(StateKeys.Split).OfType<(int Id, string Part)>()
            .Where(key => StateKeys.IsApplications(key.Part)).ToLookup(key => key.Id, key => key.Part);
        foreach (var (point, successor) in parts.Count == 0 ? [] : successors)
        {
            foreach (var part in parts[from.Directory.IdOf(point)])
            {
                to.Set(to.KeyOf(successor, part), from.Get(from.KeyOf(point, part)));
            }
        }
    }

    // Without a store these are in the database only, so they are read from there.
    private static void HandOverPoint(PointDatabase from, Point point, Journal to, Point successor)
    {
        var table = from[point.Type];
        if (point is TimeAndInterval)
        {
            to.Set(to.KeyOf(successor, StateKeys.Interval), Encode(table.Samples[point.Slot]));
        }

        if (point is AnalogInput && table.OptionsAt(point.Slot).Deadband is var deadband && deadband != point.Options.Deadband)
        {
            to.Set(to.KeyOf(successor, StateKeys.Deadband), Encode(new() { Value = deadband }));
        }

        var frozen = point is Counter ? from[PointType.FrozenCounter] : point is AnalogInput ? from[PointType.FrozenAnalog] : null;
        if (frozen is not null && frozen.Baselines[point.Slot].IsSet)
        {
            to.Set(to.KeyOf(successor, StateKeys.Frozen), Encode(frozen.Samples[point.Slot]));
        }
    }

    private static void HandOverClasses(MasterSession old, MasterSession session, Station to, Dictionary<Point, Point> successors)
    {
        const EventClass NotAssigned = (EventClass)byte.MaxValue;
        foreach (var kind in PointKind.All.Where(kind => kind.EventGroup != 0))
        {
            foreach (var (point, successor) in successors.Where(pair => pair.Key.Type == kind.Owner))
            {
                if (old.Classes.ClassOf(kind, point.Slot, NotAssigned) is var assigned and not NotAssigned)
                {
                    session.Classes.Assign(kind, to.Database[kind.Owner], successor.Slot, assigned);
                }
            }

            session.Classes.Save(kind, to.Database[kind.Owner]);
            if (old.Classes.VariationOf(kind) is not 0 and var variation)
            {
                session.Classes.AssignVariation(kind, variation);
            }
        }
    }

    private static int HandOverEvents(
        Station from, MasterSession old, Station to, MasterSession session, Dictionary<Point, Point> successors)
    {
        var journal = to.Context.Journal;
        var leftBehind = 0;
        foreach (var queued in old.Events.ToList())
        {
            var kind = PointKind.Of(queued.Type);
            if (from.Database.Map.Find(kind.Owner, queued.Index) is not { } point || !successors.TryGetValue(point, out var successor)
                || !CanBeSent(queued, session))
            {
                leftBehind++;
                continue;
            }

            journal.LastEventId++;
            var stored = queued with { Key = new(session.Name, journal.LastEventId), Index = successor.Index };
            session.Events.Restore(kind, stored.Class, Queued(stored, to.Database[successor.Type], successor));
            journal.Pending?.Added.Add(stored);
        }

        if (old.Events.HasOverflowed)
        {
            journal.Set(StateKeys.Overflow(session.Name), [1]);
            session.Events.RestoreOverflow();
        }

        return leftBehind;
    }
}
