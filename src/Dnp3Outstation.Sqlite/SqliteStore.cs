using Dnp3Outstation.Storage;
using Microsoft.Data.Sqlite;

namespace Dnp3Outstation.Sqlite;

/// <summary>
/// An outstation's store in one SQLite file. Each commit is one transaction in the write-ahead log, synced to the disk.
/// <para>
/// It is closed until <see cref="Load"/>, and then open until it is disposed of. A load that finds damage sets the files aside, and leaves
/// it closed. A commit that finds damage clears <see cref="CanRetryCommit"/> for good. Any other failed commit leaves the store as it was.
/// </para>
/// </summary>
internal sealed class SqliteStore(string folder) : IOutstationStore
{
    // A commit writes whole pages, and most commits change a few dozen octets. This is the least that SQLite allows.
    private const int PageSize = 512;

    // The log can be emptied only while the database has room to grow, so it must not take the last of a small disk.
    private const int LogPages = 256;

    // Every database has had its first commit, so this mark says no more than that there was one.
    private const long FirstCommit = 1;
    private const int GenericError = 1, Busy = 5, ReadOnly = 8, IoError = 10, Corrupt = 11, Full = 13, CannotOpen = 14, NotADatabase = 26;

    private readonly string _folderPath = Path.GetFullPath(folder);
    private StateFolder? _folder;
    private Database? _database;
    private CommitMark? _mark;
    private long _lastCommit;

    public bool CanRetryCommit { get; private set; } = true;

    /// <summary>Where set, the database counts as full at this many pages.</summary>
    public int? PageLimit { get; set; }

    private string DatabasePath => Path.Combine(_folderPath, StateFolder.DatabaseName);

    private Database Database => _database ?? throw new ObjectDisposedException(nameof(SqliteStore));

    private Tables Tables => new(Database);

    public StoredData Load()
    {
        _folder = new(_folderPath);
        _mark = new(_folder.MarkPath);
        try
        {
            var version = OpenAndCheck(_folder, _mark.Read());
            PrepareToWrite(version);
            var values = Tables.ReadValues();
            _mark.Open(_lastCommit);
            return new(Tables.ReadEvents(), values) { FollowsLoss = values.Count == 0 && _folder.HasSetAside };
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
        catch (Exception error) when (error is IOException and not StoreException or UnauthorizedAccessException)
        {
            throw _folder.Unusable(error);
        }
        catch (Exception error) when (error.GetBaseException() is DllNotFoundException)
        {
            throw new StoreException(
                $"{DatabasePath} cannot be opened: SQLite's native library e_sqlite3 is missing or cannot be loaded. "
                + "On Linux it needs glibc 2.34 or later, or musl.",
                error);
        }
    }

    public void Commit(StoreChanges changes)
    {
        // An event that has come and gone since the last commit never touches the flash.
        HashSet<EventKey> removed = [.. changes.Removed];
        List<StoredEvent> added = [.. changes.Added.Where(item => !removed.Remove(item.Key))];
        if (added.Count + removed.Count + changes.Values.Count == 0)
        {
            return;
        }

        try
        {
            if (PageLimit is { } pages)
            {
                Database.Run($"PRAGMA max_page_count = {pages}");
            }

            CommitNext(() =>
            {
                Tables.RemoveEvents(removed);
                Tables.AddEvents(added);
                Tables.WriteValues(changes.Values);
            });
        }
        catch (Exception error) when (error is InvalidDataException or SqliteException { SqliteErrorCode: Corrupt or NotADatabase })
        {
            CanRetryCommit = false;
            throw new StoreException($"{DatabasePath} cannot be written: it is damaged.", error);
        }
        catch (SqliteException error)
        {
            EmptyTheLog();
            throw Explain("written", error);
        }
    }

    public void Dispose()
    {
        var wasOpen = _database is not null;
        Close();

        // With no log there is none to lose, and a backup may then be put in the database's place.
        if (wasOpen && !File.Exists(_folder!.LogPath))
        {
            _mark!.Note(FirstCommit);
        }

        _mark?.Dispose();
        _folder?.Dispose();
    }

    /// <summary>Returns the format, or 0 for a new file. Nothing is written until the file is known to be ours, and whole.</summary>
    private long OpenAndCheck(StateFolder files, long markedCommit)
    {
        if (files.HasLogWithoutDatabase)
        {
            throw new InvalidDataException("it is missing or empty, though its log is not");
        }

        var isLogDamaged = WriteAheadLog.IsDamaged(files.LogPath);
        var wasDeletedAfterStop = markedCommit == FirstCommit && !File.Exists(DatabasePath);
        _database = new(DatabasePath);

        // This keeps the log's index in memory. Its file would be written to the flash too.
        Database.Run("PRAGMA locking_mode = EXCLUSIVE");
        var application = (long)Database.Run("PRAGMA application_id")!;
        var version = (long)Database.Run("PRAGMA user_version")!;
        var isNew = application == 0 && version == 0 && Database.Run("SELECT count(*) FROM sqlite_schema") is 0L;
        if (!isNew && application != Tables.ApplicationId)
        {
            throw new StoreException($"{DatabasePath} is another program's database; choose another state folder.");
        }

        if (version > Tables.FormatVersion)
        {
            throw new StoreException(
                $"{DatabasePath} has format {version}, from a newer version; this one reads format {Tables.FormatVersion}. The file was "
                + "left unchanged.");
        }

        if (isLogDamaged)
        {
            throw new InvalidDataException("its write-ahead log fails its checksums");
        }

        if ((!isNew && version < 1) || Database.Run("PRAGMA quick_check(1)") is not "ok")
        {
            throw new InvalidDataException("its pages fail SQLite's own check");
        }

        _lastCommit = version == Tables.FormatVersion ? Tables.LastCommit : 0;
        var isRestoredFormat1 = markedCommit == FirstCommit && version == 1;
        return _lastCommit >= markedCommit || wasDeletedAfterStop || isRestoredFormat1
            ? version
            : throw new InvalidDataException(
                $"it has lost {markedCommit - _lastCommit} of {markedCommit} commits; it or its write-ahead log is cut short or missing");
    }

    private void PrepareToWrite(long version)
    {
        Database.Run($"PRAGMA synchronous = FULL; PRAGMA page_size = {PageSize}");
        Database.Run($"PRAGMA wal_autocheckpoint = {LogPages}; PRAGMA journal_size_limit = {2 * LogPages * PageSize}");
        Database.Run("PRAGMA journal_mode = WAL");
        if (version < Tables.FormatVersion)
        {
            CommitNext(version == 0 ? Tables.Create : Tables.MigrateFormat1);
        }

        if (Database.Run("PRAGMA page_size") is not (long)PageSize)
        {
            ShrinkPages();
        }

        // A file that can be read but not written should fail now, not at the first event.
        Database.InTransaction(() => Database.Run("DELETE FROM state WHERE 0"));
        EmptyTheLog();
    }

    private void ShrinkPages()
    {
        try
        {
            Database.Run($"PRAGMA journal_mode = DELETE; PRAGMA page_size = {PageSize}; PRAGMA temp_store = MEMORY; VACUUM");
        }
        catch (SqliteException error) when (error.SqliteErrorCode is Full or IoError)
        {
            // Large pages only wear the flash more, and the next start tries again.
        }

        Database.Run("PRAGMA journal_mode = WAL");
    }

    private void CommitNext(Action write)
    {
        Database.InTransaction(() =>
        {
            write();
            Tables.LastCommit = _lastCommit + 1;
        });
        _lastCommit++;
        _mark!.Note(_lastCommit);
    }

    /// <summary>Gives back the log's room, and drops the remains of unfinished commits, which could later be taken for damage.</summary>
    private void EmptyTheLog()
    {
        try
        {
            Database.Run("PRAGMA wal_checkpoint(TRUNCATE)");
        }
        catch (SqliteException)
        {
            // The log stays as it is, and whole. The next commit reports whatever is wrong with the disk.
        }
    }

    private void Close()
    {
        _database?.Dispose();
        _database = null;
    }

    private StoreException SetAside(Exception damage)
    {
        _mark!.Dispose();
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
            Busy => "another program has it open.",
            _ => error.Message,
        };
        return new($"{DatabasePath} cannot be {action}: {cause}", error);
    }
}
