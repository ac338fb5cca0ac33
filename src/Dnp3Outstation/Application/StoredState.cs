using System.Buffers.Binary;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Application;

/// <summary>Puts frozen values and what masters wrote into the journal, and a store's contents back into a station.</summary>
internal static class StoredState
{
    // The stored form of a sample, little-endian: value, time, whether that is synchronised, flags, counts. Never change it.
    private const int TimeAt = 8, SynchronizedAt = 16, FlagsAt = 17, CountsAt = 18, SampleSize = 22;

    public static void SaveFrozen(Journal journal, PointKind kind, in Sample sample)
    {
        if (journal.Pending is not null)
        {
            journal.Set(StateKeys.Frozen(kind, sample.Index), Encode(sample));
        }
    }

    public static void SaveInterval(Journal journal, in Sample sample) => journal.Set(StateKeys.Interval(sample.Index), Encode(sample));

    public static void SaveDeadband(Journal journal, int index, double deadband) =>
        journal.Set(StateKeys.Deadband(index), Encode(new() { Value = deadband }));

    public static void Restore(Station station, StoredData data)
    {
        var (journal, database) = (station.Context.Journal, station.Database);
        journal.Load(data.Values);
        foreach (var point in data.Values.Count > 0 ? database.Map : Enumerable.Empty<Point>())
        {
            RestorePoint(journal, database, point);
        }

        foreach (var session in station.Sessions)
        {
            session.Classes.Restore(database);
            session.Events.RestoreOverflow();
        }

        RestoreEvents(station, data.Events);
    }

    /// <summary>Forgets the events, the frozen values and what masters wrote. The application's own values stay.</summary>
    public static void Discard(Station station)
    {
        var journal = station.Context.Journal;
        foreach (var session in station.Sessions)
        {
            session.Events.Discard();
        }

        foreach (var (key, _) in journal.Values.Where(pair => pair.Key.StartsWith(StateKeys.Protocol, StringComparison.Ordinal)).ToArray())
        {
            journal.Set(key, null);
        }
    }

    private static void RestorePoint(Journal journal, PointDatabase database, Point point)
    {
        var (index, slot) = (point.Index.Value, point.Slot);
        if (point is TimeAndInterval && journal.Get(StateKeys.Interval(index)) is { Length: SampleSize } interval)
        {
            Decode(interval, ref database[point.Type].Samples[slot]);
        }

        if (point is AnalogInput && journal.Get(StateKeys.Deadband(index)) is { Length: SampleSize } deadband)
        {
            database.SetOptions(point, point.Options with { Deadband = BinaryPrimitives.ReadDoubleLittleEndian(deadband) });
        }

        var frozen = PointKind.Of(point is Counter ? PointType.FrozenCounter : PointType.FrozenAnalog);
        if (point.Type == frozen.Owner && journal.Get(StateKeys.Frozen(frozen, index)) is { Length: SampleSize } value)
        {
            Decode(value, ref database[frozen.Type].Samples[slot]);
            database[frozen.Type].MarkFrozen(slot);
        }
    }

    private static void RestoreEvents(Station station, IEnumerable<StoredEvent> events)
    {
        var sessions = station.Sessions.ToDictionary(session => session.Name);
        Dictionary<string, int> orphans = [];
        foreach (var stored in events)
        {
            station.Context.LastEventId = Math.Max(station.Context.LastEventId, stored.Key.Id);
            if (!sessions.TryGetValue(stored.Key.Master, out var session) || !CanBeSent(stored, session))
            {
                orphans[stored.Key.Master] = orphans.GetValueOrDefault(stored.Key.Master) + 1;
                continue;
            }

            var kind = PointKind.Of(stored.Type);
            session.Events.Restore(kind, stored.Class, new()
            {
                Id = stored.Key.Id,
                Slot = station.Database[kind.Owner].SlotOf(stored.Index.Value),
                Octets = stored.Octets.IsEmpty ? null : stored.Octets.ToArray(),
                Sample = new()
                {
                    Index = (ushort)stored.Index.Value,
                    Value = stored.Value,
                    Flags = stored.Flags,
                    Time = stored.Time,
                    Counts = stored.Counts,
                    Variation = stored.Variation,
                },
            });
        }

        foreach (var (master, count) in orphans)
        {
            var name = PlainText.Quote(master);
            station.Loggers.General.OrphanedEvents(count, name);
        }
    }

    private static bool CanBeSent(in StoredEvent stored, MasterSession session) =>
        (uint)stored.Type < PointKind.All.Length && stored.Class is >= EventClass.Class1 and <= EventClass.Class3
        && PointKind.Of(stored.Type).EventGroup is not 0 and var group && Variations.Find(group, stored.Variation) is { } variation
        && stored.Octets.Length == (variation.Format == ValueFormat.Octets ? variation.Size : 0)
        && variation.Size + MasterSession.ResponseOverhead <= session.Options.MaxResponseSize;

    private static byte[] Encode(in Sample sample)
    {
        var octets = new byte[SampleSize];
        BinaryPrimitives.WriteDoubleLittleEndian(octets, sample.Value);
        BinaryPrimitives.WriteInt64LittleEndian(octets.AsSpan(TimeAt), sample.Time.Milliseconds);
        (octets[SynchronizedAt], octets[FlagsAt]) = (sample.Time.IsSynchronized ? (byte)1 : (byte)0, sample.Flags);
        BinaryPrimitives.WriteUInt32LittleEndian(octets.AsSpan(CountsAt), sample.Counts);
        return octets;
    }

    private static void Decode(ReadOnlySpan<byte> octets, ref Sample sample)
    {
        sample.Value = BinaryPrimitives.ReadDoubleLittleEndian(octets);
        sample.Time = Timestamp.Clamped(BinaryPrimitives.ReadInt64LittleEndian(octets[TimeAt..]), octets[SynchronizedAt] != 0);
        (sample.Flags, sample.Counts) = (octets[FlagsAt], BinaryPrimitives.ReadUInt32LittleEndian(octets[CountsAt..]));
    }
}
