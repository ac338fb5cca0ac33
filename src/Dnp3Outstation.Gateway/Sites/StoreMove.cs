using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// Takes a closed store along when its outstation gets another folder, as happens when a second outstation comes to share <c>state</c>.
/// </summary>
internal sealed record StoreMove(string From, string To)
{
    private const string Database = "outstation.db";

    // The log goes first. The store notices a log without its database, but not a database without its log.
    private static readonly string[] Files = [Database + "-wal", Database + "-shm", Database];

    /// <exception cref="SettingsException">The new folder has a store already.</exception>
    public void Check()
    {
        if (File.Exists(Path.Combine(To, Database)))
        {
            throw new SettingsException(
                $"The state in {From} cannot move to {To}, which has a store of its own. Remove that, or restart to use it instead.");
        }
    }

    /// <exception cref="StoreException">The files could not be moved.</exception>
    public void Run() => Move(From, To);

    public void Undo() => Move(To, From);

    private static void Move(string from, string to)
    {
        try
        {
            foreach (var name in Files.Where(name => File.Exists(Path.Combine(from, name))))
            {
                Directory.CreateDirectory(to);
                File.Move(Path.Combine(from, name), Path.Combine(to, name));

                // Between two disks a move is a copy, which may be in memory only.
                using var moved = File.OpenWrite(Path.Combine(to, name));
                moved.Flush(flushToDisk: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"The state in {from} cannot be moved to {to}: {error.Message}", error);
        }
    }
}
