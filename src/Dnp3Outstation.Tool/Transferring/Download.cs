using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Transferring;

/// <summary>A file that gets its name only when it is whole.</summary>
internal sealed class Download(string path, bool replaces, FileStream stream) : IAsyncDisposable
{
    public Stream Stream => stream;

    public static Download Begin(string path, bool replaces)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
        {
            throw ToolException.BadInput("That is a directory. See its files with 'files list'.");
        }

        if (!replaces && Path.Exists(path))
        {
            throw ToolException.BadInput($"'{path}' exists. Give --force to replace it, or another name.");
        }

        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return Directory.Exists(folder)
            ? new(path, replaces, new(Path.Combine(folder, $".{Path.GetRandomFileName()}.part"), FileMode.CreateNew, FileAccess.Write))
            : throw ToolException.BadInput($"Cannot write '{path}': there is no such folder.");
    }

    /// <summary>Puts the file in place, and returns its size.</summary>
    public long Finish()
    {
        var size = stream.Length;
        stream.Flush(flushToDisk: true);
        stream.Dispose();
        File.Move(stream.Name, path, replaces);
        return size;
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await stream.DisposeAsync();
        }
        finally
        {
            File.Delete(stream.Name);
        }
    }
}
