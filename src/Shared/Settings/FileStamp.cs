namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Tells whether a file's contents have changed. Its time would not: a deployment rewrites files that stay the same.</summary>
internal static class FileStamp
{
    // FNV-1a. A cryptographic hash would load OpenSSL into every process that names a file.
    private const ulong Basis = 0xCBF29CE484222325, Prime = 0x100000001B3;
    private const long LargestRead = 64 << 20;

    /// <summary>Zero for a folder, a pipe or a file that cannot be read. Whoever uses the file reports that.</summary>
    public static ulong Of(string path)
    {
        try
        {
            // A pipe has no length, and reading it here would leave nothing for its real reader.
            if ((File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
                is not FileInfo { Exists: true, Length: > 0 } file)
            {
                return 0;
            }

            return file.Length > LargestRead ? (ulong)file.LastWriteTimeUtc.Ticks : Hash(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return 0;
        }
    }

    private static ulong Hash(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        Span<byte> buffer = stackalloc byte[4096];
        var hash = Basis;
        var count = stream.Read(buffer);
        while (count > 0)
        {
            foreach (var octet in buffer[..count])
            {
                hash = (hash ^ octet) * Prime;
            }

            count = stream.Read(buffer);
        }

        return hash;
    }
}
