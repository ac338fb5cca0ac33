using System.Buffers.Binary;
using Dnp3Outstation.Events;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Application;

/// <summary>Puts frozen values and what masters wrote into the journal, and a store's contents back into a station.</summary>
internal static partial class StoredState
{
    // The stored form of a sample, little-endian: value, time, whether that is synchronised, flags, counts. Never change it.
    private const int TimeAt = 8, SynchronizedAt = 16, FlagsAt = 17, CountsAt = 18, SampleSize = 22;

    // The limit on log lines would swallow a warning for each point of a list that has been replaced.
    private const int MostWarnings = 10;

    /// <summary>Any master can read a frozen value as soon as it is made, so it is committed at once.</summary>
    public static void SaveFrozen(Station station, PointKind kind, in Sample sample)
    {
        Save(station.Context.Journal, station.Database.Map.Find(kind.Owner, sample.Index)!, StateKeys.Frozen, sample);
        station.Context.Journal.Hurry();
    }

    public static void SaveInterval(Journal journal, Point point, in Sample sample) => Save(journal, point, StateKeys.Interval, sample);

    public static void SaveDeadband(Journal journal, Point point, double deadband) =>
        Save(journal, point, StateKeys.Deadband, new() { Value = deadband });

    /// <summary>Gives a new station what the store holds for its points.</summary>
    public static void Restore(Station station, StoredData data, OrphanedPointOrders orders)
    {
        var journal = station.Context.Journal;
        var events = StoreReconciler.Load(journal, data, station.Database.Map);
        if (data.FollowsLoss)
        {
            NoteLoss(station);
        }

        RestoreEvents(station, orders, events);
        foreach (var point in station.Database.Map)
        {
            RestorePoint(journal, station.Database, point);
        }

        foreach (var session in station.Sessions)
        {
            session.Classes.Restore(station.Database);
            session.Events.RestoreOverflow();
        }

        WarnOf(StoreReconciler.OrphanedPoints(journal), station.Loggers.General);
    }

    /// <summary>Forgets the events, the frozen values and what masters wrote. The application's own values stay.</summary>
    public static void Discard(Station station)
    {
        foreach (var session in station.Sessions)
        {
            session.Events.Discard();
        }

        StoreReconciler.DiscardProtocolData(station.Context.Journal);
    }

    private static void NoteLoss(Station station)
    {
        station.Context.Journal.Set(StateKeys.Loss, [1]);
        foreach (var session in station.Sessions)
        {
            station.Context.Journal.Set(StateKeys.Overflow(session.Name), [1]);
        }
    }

    private static void Save(Journal journal, Point point, string part, in Sample sample)
    {
        if (journal.Pending is not null)
        {
            journal.Set(journal.KeyOf(point, part), Encode(sample));
        }
    }

    private static void RestorePoint(Journal journal, PointDatabase database, Point point)
    {
        // A point has no slot until a table of its map has been made.
        var table = database[point.Type];
        if (point is TimeAndInterval && Stored(StateKeys.Interval) is { } interval)
        {
            Decode(interval, ref table.Samples[point.Slot]);
        }

        if (point is AnalogInput && Stored(StateKeys.Deadband) is { } deadband)
        {
            database.SetOptions(point, point.Options with { Deadband = BinaryPrimitives.ReadDoubleLittleEndian(deadband) });
        }

        if (point is Counter or AnalogInput && Stored(StateKeys.Frozen) is { } value)
        {
            var frozen = database[point is Counter ? PointType.FrozenCounter : PointType.FrozenAnalog];
            Decode(value, ref frozen.Samples[point.Slot]);
            frozen.MarkFrozen(point.Slot);
        }

        byte[]? Stored(string part) => journal.Get(journal.KeyOf(point, part)) is { Length: SampleSize } octets ? octets : null;
    }

    private static void RestoreEvents(Station station, OrphanedPointOrders orders, IEnumerable<StoredEvent> events)
    {
        var sessions = station.Sessions.ToDictionary(session => session.Name);
        Dictionary<string, int> orphans = [];
        StoreReconciler.Reconcile(station.Context.Journal, orders, events, (stored, point) =>
        {
            if (point is not null && sessions.TryGetValue(stored.Key.Master, out var session) && CanBeSent(stored, session))
            {
                session.Events.Restore(PointKind.Of(stored.Type), stored.Class, Queued(stored, station.Database[point.Type], point));
            }
            else
            {
                orphans[stored.Key.Master] = orphans.GetValueOrDefault(stored.Key.Master) + 1;
                if (point is not null)
                {
                    Hold(station.Context.Journal, point, stored);
                }
            }
        });
        foreach (var (master, count) in orphans)
        {
            var name = PlainText.Quote(master);
            station.Loggers.General.OrphanedEvents(count, name);
        }
    }

    private static QueuedEvent Queued(in StoredEvent stored, PointTable table, Point point) => new()
    {
        Id = stored.Key.Id,
        Slot = table.SlotOf(point.Index.Value),
        Octets = stored.Octets.IsEmpty ? null : stored.Octets.ToArray(),
        Sample = new()
        {
            Index = (ushort)point.Index.Value,
            Value = stored.Value,
            Flags = stored.Flags,
            Time = stored.Time,
            Counts = stored.Counts,
            Variation = stored.Variation,
        },
    };

    private static void WarnOf(List<OrphanedPoint> orphans, ILogger logger)
    {
        foreach (var point in orphans.Take(MostWarnings))
        {
            var name = PlainText.Quote(point.Name);
            logger.PointIsOrphaned(point.Type, name, point.Events, point.Values);
        }

        if (orphans.Count > MostWarnings)
        {
            var names = string.Join(", ", orphans.Skip(MostWarnings).Select(point => PlainText.Quote(point.Name)));
            logger.MorePointsAreOrphaned(orphans.Count - MostWarnings, names);
        }
    }

    private static bool CanBeSent(in StoredEvent stored, MasterSession session) =>
        stored.Class is >= EventClass.Class1 and <= EventClass.Class3
        && PointKind.Of(stored.Type).EventGroup is not 0 and var group && Variations.Find(group, stored.Variation) is { } variation
        && stored.Octets.Length == (variation.Format == ValueFormat.Octets ? variation.Size : 0)
        && variation.Size + MasterSession.ResponseOverhead <= session.Options.MaxResponseSize;

    private static byte[] Encode(in Sample sample)
    {
        var octets = new byte[SampleSize];
        BinaryPrimitives.WriteDoubleLittleEndian(octets, sample.Value);
        BinaryPrimitives.WriteInt64LittleEndian(octets.AsSpan(TimeAt), sample.Time.Milliseconds);
        octets[SynchronizedAt] = sample.Time.IsSynchronized ? (byte)1 : (byte)0;
        octets[FlagsAt] = sample.Flags;
        BinaryPrimitives.WriteUInt32LittleEndian(octets.AsSpan(CountsAt), sample.Counts);
        return octets;
    }

    private static void Decode(ReadOnlySpan<byte> octets, ref Sample sample)
    {
        sample.Value = BinaryPrimitives.ReadDoubleLittleEndian(octets);
        sample.Time = Timestamp.Clamped(BinaryPrimitives.ReadInt64LittleEndian(octets[TimeAt..]), octets[SynchronizedAt] != 0);
        sample.Flags = octets[FlagsAt];
        sample.Counts = BinaryPrimitives.ReadUInt32LittleEndian(octets[CountsAt..]);
    }
}
