using Dnp3Outstation.Storage;
using static Dnp3Outstation.Sqlite.Database;

namespace Dnp3Outstation.Sqlite;

/// <summary>The tables of format 2, and the way to them from format 1. Whatever writes is called in a transaction.</summary>
internal sealed class Tables(Database database)
{
    public const int FormatVersion = 2;

    // "DNP3" in ASCII.
    public const int ApplicationId = 0x444E5033;

    private static readonly string NewInFormat2 = $"""
        CREATE TABLE events (id INTEGER PRIMARY KEY, data BLOB NOT NULL);
        CREATE TABLE commits (number INTEGER NOT NULL);
        INSERT INTO commits VALUES (0);
        PRAGMA user_version = {FormatVersion};
        """;

    public long LastCommit
    {
        get => Expect<long>(database.Run("SELECT number FROM commits"));
        set => database.Run("UPDATE commits SET number = $0", value);
    }

    public void Create() => database.Run($"""
        CREATE TABLE state (name TEXT NOT NULL PRIMARY KEY, data BLOB NOT NULL) WITHOUT ROWID;
        PRAGMA application_id = {ApplicationId};
        {NewInFormat2}
        """);

    /// <summary>Joins each event's rows, one for each master, into one. The core migrates the named values, as for any store.</summary>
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

        database.Run($"DROP TABLE events; {NewInFormat2}");
        AddEvents(events);
    }

    public List<StoredEvent> ReadEvents()
    {
        List<StoredEvent> events = [];
        using var rows = database.Query("SELECT id, data FROM events ORDER BY id");
        while (rows.Read())
        {
            RowFormat.DecodeEvent(rows.GetInt64(0), Expect<byte[]>(rows[1]), events);
        }

        return events;
    }

    public Dictionary<string, byte[]> ReadValues()
    {
        Dictionary<string, byte[]> values = [];
        using var rows = database.Query("SELECT name, data FROM state");
        while (rows.Read())
        {
            var name = Expect<string>(rows[0]);
            values[name] = RowFormat.DecodeValue(name, Expect<byte[]>(rows[1]));
        }

        return values;
    }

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
                // Unlike REPLACE, this overwrites a row of the same size where it is, and so changes one page.
                database.Run("INSERT INTO state VALUES ($0, $1) ON CONFLICT DO UPDATE SET data = $1", name, RowFormat.Encode(name, value));
            }
        }
    }

    private void WriteEvent(List<StoredEvent> copies) =>
        database.Run("REPLACE INTO events VALUES ($0, $1)", copies[0].Key.Id, RowFormat.Encode(copies));
}
