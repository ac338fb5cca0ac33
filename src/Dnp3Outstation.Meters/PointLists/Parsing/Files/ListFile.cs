namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads a list's file, up to the limit on its size.</summary>
internal static class ListFile
{
    public static byte[] Read(string path, PointListOptions options)
    {
        try
        {
            // A spreadsheet program keeps its file open for writing. The length is not asked for, as a pipe has none.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var content = new MemoryStream();
            var block = new byte[16 * 1024];
            for (int count; (count = file.Read(block)) > 0;)
            {
                content.Write(block, 0, count);
                if (content.Length > options.MaxBytes)
                {
                    throw new PointListException(path, TooLarge("The file", options));
                }
            }

            return content.ToArray();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = error switch
            {
                _ when Directory.Exists(path) => "This is a folder. Name the list's file.",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "There is no such file. Check the path.",
                _ => $"The file cannot be read: {error.Message}",
            };
            throw new PointListException(path, cause, error);
        }
    }

    public static string TooLarge(string what, PointListOptions options) =>
        $"{what} is larger than the limit of {options.MaxBytes} bytes. "
        + $"Raise it with {options.Spell(nameof(options.MaxBytes), $"{Math.Min(8L * options.MaxBytes, 1 << 29)}")}";

    /// <summary>Whether the content is a zip archive, as .xlsx is.</summary>
    public static bool IsZip(ReadOnlySpan<byte> content) => content.StartsWith("PK\x03\x04"u8);
}
