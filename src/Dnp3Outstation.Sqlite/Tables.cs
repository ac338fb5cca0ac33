using Dnp3Outstation.Storage;
using static Dnp3Outstation.Sqlite.Database;

namespace Dnp3Outstation.Sqlite;

/// <summary>The tables of format 2, and the way to them from format 1. Whatever writes is called in a transaction.</summary>
internal sealed class Tables(Database database)
{
    public const int FormatVersion = 2;

    // "DNP3" in ASCII.
    public const int ApplicationId = 0x444E5033;

    // The number of the last commit is this row of the events, whose own ids start at 1. In a table of its own, it would add a page to
    // every commit.
    private const long CommitRow = 0;

    // The values have row ids because a table without them moves whatever exceeds a fifth of a page to a page of its own.
    private static readonly string Schema = $"""
        CREATE TABLE events (id INTEGER PRIMARY KEY, data BLOB NOT NULL);
        CREATE TABLE state (name TEXT NOT NULL PRIMARY KEY, data BLOB NOT NULL);
        PRAGMA application_id = {ApplicationId};
        PRAGMA user_version = {FormatVersion};
        """;

    public long LastCommit
    {
        get => RowFormat.DecodeCommit(Expect<byte[]>(database.Run("SELECT data FROM events WHERE id = $0", CommitRow)));
        set => database.Run("INSERT INTO events VALUES ($0, $1) ON CONFLICT DO UPDATE SET data = $1", CommitRow, RowFormat.Encode(value));
    }

    public void Create() => database.Run(Schema);

    /// <summary>Joins each event's rows, one for each master, into one. The core renames the values, as for any store.</summary>
    public void MigrateFormat1()
    {
        List<StoredEvent> events = [];
        using (var rows = database.Query("SELECT id, master, data FROM events ORDER BY id"))
        {
            while (rows.Read())
            {
                events.Add(RowFormat.DecodeFormat1Event(new(Expect<string>(rows[1]), Expect<long>(rows[0])), Expect<byte[]>(rows[2])));
            }
        }

        var values = ReadValues(RowFormat.DecodeFormat1Value);
        database.Run($"DROP TABLE events; DROP TABLE state; {Schema}");
        AddEvents(events);
        foreach (var (name, value) in values)
        {
            WriteValue(name, value);
        }
    }

    public List<StoredEvent> ReadEvents()
    {
        List<StoredEvent> events = [];
        using var rows = database.Query("SELECT id, data FROM events WHERE id <> $0 ORDER BY id", CommitRow);
        while (rows.Read())
        {
            RowFormat.DecodeEvent(rows.GetInt64(0), Expect<byte[]>(rows[1]), events);
        }

        return events;
    }

    public Dictionary<string, byte[]> ReadValues() => ReadValues(RowFormat.DecodeValue);

    /// <summary>The events are in order of occurrence, so the copies of one are neighbours.</summary>
    public void AddEvents(List<StoredEvent> events)
    {
        List<StoredEvent> copies = [];
        for (var n = 0; n < events.Count; n++)
        {
            copies.Add(events[n]);
            if (n + 1 == events.Count || events[n + 1].Key.Id != events[n].Key.Id)
            {
                WriteEvent(copies);
                copies.Clear();
            }
        }
    }

    public void RemoveEvents(HashSet<EventKey> keys)
    {
        List<StoredEvent> copies = [];
        foreach (var id in keys.Select(key => key.Id).Distinct())
        {
            copies.Clear();
            if (database.Run("SELECT data FROM events WHERE id = $0", id) is byte[] row)
            {
                RowFormat.DecodeEvent(id, row, copies);
            }

            copies.RemoveAll(copy => keys.Contains(copy.Key));
            if (copies.Count > 0)
            {
                WriteEvent(copies);
            }
            else
            {
                database.Run("DELETE FROM events WHERE id = $0", id);
            }
        }
    }

    public void WriteValues(IDictionary<string, byte[]?> values)
    {
        foreach (var (name, value) in values)
        {
            if (value is null)
            {
                database.Run("DELETE FROM state WHERE name = $0", name);
            }
            else
            {
                WriteValue(name, value);
            }
        }
    }

    private Dictionary<string, byte[]> ReadValues(Func<string, byte[], byte[]> decode)
    {
        Dictionary<string, byte[]> values = [];
        using var rows = database.Query("SELECT name, data FROM state");
        while (rows.Read())
        {
            var name = Expect<string>(rows[0]);
            values[name] = decode(name, Expect<byte[]>(rows[1]));
        }

        return values;
    }

    // Unlike REPLACE, this leaves the row where it is, and so changes one page.
    private void WriteValue(string name, byte[] value) =>
        database.Run("INSERT INTO state VALUES ($0, $1) ON CONFLICT DO UPDATE SET data = $1", name, RowFormat.Encode(name, value));

    private void WriteEvent(List<StoredEvent> copies) =>
        database.Run("REPLACE INTO events VALUES ($0, $1)", copies[0].Key.Id, RowFormat.Encode(copies));
}
