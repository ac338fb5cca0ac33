using Dnp3Outstation.Storage;
using Microsoft.Data.Sqlite;

namespace Dnp3Outstation.Sqlite;

/// <summary>An outstation's store in one SQLite file. Each commit is one transaction in the write-ahead log, synced to the disk.</summary>
internal sealed class SqliteStore(string folder) : IOutstationStore
{
    public const int FormatVersion = 1;

    // "DNP3" in ASCII.
    private const int ApplicationId = 0x444E5033;
    private const int GenericError = 1, ReadOnly = 8, IoError = 10, Corrupt = 11, Full = 13, CannotOpen = 14, NotADatabase = 26;

    private static readonly string Schema = $"""
        BEGIN;
        CREATE TABLE events (id INTEGER NOT NULL, master TEXT NOT NULL, data BLOB NOT NULL, PRIMARY KEY (id, master)) WITHOUT ROWID;
        CREATE TABLE state (name TEXT NOT NULL PRIMARY KEY, data BLOB NOT NULL) WITHOUT ROWID;
        PRAGMA application_id = {ApplicationId};
        PRAGMA user_version = {FormatVersion};
        COMMIT;
        """;

    private readonly string _folderPath = Path.GetFullPath(folder);
    private StateFolder? _folder;
    private SqliteConnection? _connection;

    /// <summary>Where set, the database counts as full at this many pages.</summary>
    public int? PageLimit { get; init; }

    private string DatabasePath => Path.Combine(_folderPath, StateFolder.DatabaseName);

    public StoredData Load()
    {
        _folder = new(_folderPath);
        try
        {
            Open();
            return new(ReadEvents(), ReadValues());
        }
        catch (Exception error)
            when (error is InvalidDataException or SqliteException { SqliteErrorCode: GenericError or Corrupt or NotADatabase })
        {
            throw SetAside(error);
        }
        catch (SqliteException error)
        {
            throw Explain("opened", error);
        }
    }

    public void Commit(StoreChanges changes)
    {
        try
        {
            using var transaction = (_connection ?? throw new ObjectDisposedException(nameof(SqliteStore))).BeginTransaction();
            WriteEvents(changes);
            WriteValues(changes);
            transaction.Commit();
        }
        catch (SqliteException error)
        {
            throw Explain("written", error);
        }
    }

    public void Dispose()
    {
        Close();
        _folder?.Dispose();
    }

    private void Open()
    {
        if (_folder!.HasLogWithoutDatabase)
        {
            throw new InvalidDataException("it is missing or empty, though its log is not");
        }

        _connection = new(new SqliteConnectionStringBuilder { DataSource = DatabasePath, Pooling = false, DefaultTimeout = 5 }.ToString());
        _connection.Open();

        // Nothing is written until the file is known to be ours and of a format that we understand.
        var (application, version) = ((long)Scalar("PRAGMA application_id")!, (long)Scalar("PRAGMA user_version")!);
        var isNew = (application, version, (long)Scalar("SELECT count(*) FROM sqlite_schema")!) == (0, 0, 0);
        if (!isNew && application != ApplicationId)
        {
            throw new StoreException($"{DatabasePath} is another program's database; choose another state folder.");
        }

        if (version > FormatVersion)
        {
            throw new StoreException(
                $"{DatabasePath} has format {version}, from a newer version; this one reads format {FormatVersion}. It is unchanged.");
        }

        if (Scalar("PRAGMA quick_check(1)") is not "ok")
        {
            throw new InvalidDataException("its pages fail SQLite's own check");
        }

        Scalar("PRAGMA journal_mode = WAL");
        Scalar($"PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608; {(isNew ? Schema : "")}");
        if (PageLimit is { } pages)
        {
            Scalar($"PRAGMA max_page_count = {pages}");
        }

        // A file that can be read but not written should fail now, not at the first event.
        Scalar("BEGIN IMMEDIATE; DELETE FROM state WHERE 0; COMMIT");
    }

    private List<StoredEvent> ReadEvents()
    {
        List<StoredEvent> events = [];
        Dictionary<string, string> masters = [];
        using var command = Command("SELECT id, master, data FROM events ORDER BY id");
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            var name = Column<string>(rows, 1);
            masters.TryAdd(name, name);
            events.Add(RowFormat.DecodeEvent(new(masters[name], Column<long>(rows, 0)), Column<byte[]>(rows, 2)));
        }

        return events;
    }

    private Dictionary<string, byte[]> ReadValues()
    {
        Dictionary<string, byte[]> values = [];
        using var command = Command("SELECT name, data FROM state");
        using var rows = command.ExecuteReader();
        while (rows.Read())
        {
            var name = Column<string>(rows, 0);
            values[name] = RowFormat.DecodeValue(name, Column<byte[]>(rows, 1));
        }

        return values;
    }

    private static T Column<T>(SqliteDataReader rows, int column) =>
        rows.GetValue(column) is T value ? value : throw new InvalidDataException("a row has a column of the wrong type");

    private void WriteEvents(StoreChanges changes)
    {
        using var insert = Command("INSERT INTO events VALUES ($0, $1, $2)", parameters: 3);
        using var delete = Command("DELETE FROM events WHERE id = $0 AND master = $1", parameters: 2);

        // An event that has come and gone since the last commit never touches the flash.
        HashSet<EventKey> removed = [.. changes.Removed];
        foreach (var item in changes.Added.Where(item => !removed.Remove(item.Key)))
        {
            Execute(insert, item.Key.Id, item.Key.Master, RowFormat.Encode(item));
        }

        foreach (var key in removed)
        {
            Execute(delete, key.Id, key.Master);
        }
    }

    private void WriteValues(StoreChanges changes)
    {
        using var replace = Command("REPLACE INTO state VALUES ($0, $1)", parameters: 2);
        using var delete = Command("DELETE FROM state WHERE name = $0", parameters: 1);
        foreach (var (name, value) in changes.Values)
        {
            if (value is null)
            {
                Execute(delete, name);
            }
            else
            {
                Execute(replace, name, RowFormat.Encode(name, value));
            }
        }
    }

    private static void Execute(SqliteCommand command, params ReadOnlySpan<object> values)
    {
        for (var n = 0; n < values.Length; n++)
        {
            command.Parameters[n].Value = values[n];
        }

        command.ExecuteNonQuery();
    }

    private SqliteCommand Command(string sql, int parameters = 0)
    {
        var command = _connection!.CreateCommand();
        command.CommandText = sql;
        for (var n = 0; n < parameters; n++)
        {
            command.Parameters.Add(new() { ParameterName = $"${n}" });
        }

        return command;
    }

    private object? Scalar(string sql)
    {
        using var command = Command(sql);
        using var rows = command.ExecuteReader();
        var first = rows.Read() ? rows.GetValue(0) : null;

        // Disposing of the reader would run the remaining statements too, but hide their errors.
        while (rows.NextResult())
        {
        }

        return first;
    }

    private void Close()
    {
        _connection?.Dispose();
        _connection = null;
    }

    private StoreException SetAside(Exception damage)
    {
        var found = $"{DatabasePath} is damaged ({(damage is InvalidDataException ? damage.Message : "SQLite cannot read it")})";
        try
        {
            return new($"{found}. It has been set aside in {_folder!.SetAside(Close)}; the next start begins with an empty store.", damage);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new($"{found}, and could not be set aside: {error.Message}", damage);
        }
    }

    private StoreException Explain(string action, SqliteException error)
    {
        var cause = error.SqliteErrorCode switch
        {
            Full => "the disk is full.",
            ReadOnly or CannotOpen => "it is read-only, or this user may not write to it.",
            IoError => "the disk is full or failing.",
            Corrupt or NotADatabase => "it is damaged.",
            _ => error.Message,
        };
        return new($"{DatabasePath} cannot be {action}: {cause}", error);
    }
}
