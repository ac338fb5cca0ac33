namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Opens files that the user names.</summary>
internal static class UserFile
{
    /// <param name="path">The file.</param>
    /// <param name="refuse">Makes the exception for a message that names the file and the cause.</param>
    public static FileStream Open(string path, Func<string, Exception> refuse)
    {
        try
        {
            // A spreadsheet or a capture program may still have it open.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = exception switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder" : "permission was denied",
                _ => exception.Message.TrimEnd('.'),
            };
            throw refuse($"Cannot read '{path}': {cause}.");
        }
    }
}
