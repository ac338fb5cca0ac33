using System.Globalization;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Sqlite;

/// <summary>The folder of one outstation's store, held by a lock that the system releases however the process ends.</summary>
internal sealed class StateFolder : IDisposable
{
    public const string DatabaseName = "outstation.db";

    private static readonly string[] Suffixes = ["", "-wal", "-shm", "-journal", "-mark"];

    private readonly string _path;
    private readonly FileStream _lock;

    public StateFolder(string path)
    {
        _path = path;
        try
        {
            Directory.CreateDirectory(path);
            _lock = new(Path.Combine(path, "outstation.lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unusable(error);
        }
    }

    public string DatabasePath => Path.Combine(_path, DatabaseName);

    public string LogPath => DatabasePath + "-wal";

    public string MarkPath => DatabasePath + "-mark";

    /// <summary>SQLite would take this for a new database, and throw the log away.</summary>
    public bool HasLogWithoutDatabase => new FileInfo(LogPath) is { Exists: true, Length: > 0 }
        && new FileInfo(DatabasePath) is not { Exists: true, Length: > 0 };

    public bool HasSetAside => Directory.EnumerateDirectories(_path, "damaged-*").Any();

    /// <summary>
    /// Keeps the database's files in a new folder, and returns it. They are copied before closing, as closing may alter them.
    /// </summary>
    public string SetAside(Action close)
    {
        var number = 1;
        while (Path.Exists(AsidePath(number)))
        {
            number++;
        }

        var aside = AsidePath(number);
        Directory.CreateDirectory(aside);
        foreach (var file in Suffixes.Select(suffix => DatabasePath + suffix).Where(File.Exists))
        {
            using var source = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var copy = File.Create(Path.Combine(aside, Path.GetFileName(file)));
            source.CopyTo(copy);
            copy.Flush(flushToDisk: true);
        }

        close();
        Array.ForEach(Suffixes, suffix => File.Delete(DatabasePath + suffix));
        return aside;
    }

    public StoreException Unusable(Exception error) => new($"The state folder {_path} cannot be used: {Cause(error)}", error);

    public void Dispose() => _lock.Dispose();

    // On Unix the result is the errno; on Windows its low half is the system's error code.
    private static string Cause(Exception error) => (error, OperatingSystem.IsWindows(), error.HResult & 0xFFFF) switch
    {
        (UnauthorizedAccessException, _, _) => "this user may not write to it.",
        (_, false, 11 or 35) or (_, true, 32) => "another outstation is using it.",
        (_, false, 28) or (_, true, 112) => "the disk is full.",
        (_, false, 30) or (_, true, 19) => "it is read-only.",
        _ => error.Message,
    };

    private string AsidePath(int number) => Path.Combine(_path, string.Create(CultureInfo.InvariantCulture, $"damaged-{number}"));
}
