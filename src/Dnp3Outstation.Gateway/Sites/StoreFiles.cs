using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>The files of a closed store. They move with their outstation, as when a second one comes to share <c>state</c>.</summary>
internal sealed record StoreFiles(string Folder)
{
    private const string Database = "outstation.db";

    public bool Exist => Paths.Length > 0;

    // The database comes last. A store notices a log without its database, but not a database without its log.
    private string[] Paths => Directory.Exists(Folder)
        ? [.. Directory.GetFiles(Folder, Database + "-*"), .. Directory.GetFiles(Folder, Database)]
        : [];

    /// <exception cref="StoreException">The files could not be moved.</exception>
    public void MoveTo(StoreFiles target)
    {
        try
        {
            // Keys that an authority has changed go too, or the configured ones would be valid again.
            foreach (var path in Directory.Exists(Folder) ? Directory.GetFiles(Folder, "*" + MasterKeys.Ending).Concat(Paths) : [])
            {
                var newPath = Path.Combine(Directory.CreateDirectory(target.Folder).FullName, Path.GetFileName(path));
                File.Move(path, newPath);

                // Between two disks a move is a copy, which may be in memory only.
                using var moved = File.OpenWrite(newPath);
                moved.Flush(flushToDisk: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"The state in {Folder} cannot be moved to {target.Folder}: {error.Message}", error);
        }
    }

    public void TryDelete()
    {
        try
        {
            Array.ForEach(Paths, File.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The worst that can follow is an event that is sent twice.
        }
    }
}
