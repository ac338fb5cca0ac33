namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Opens files that the user names.</summary>
internal static class SettingsFile
{
    /// <exception cref="SettingsException">The file cannot be opened; the message names it and the cause.</exception>
    public static FileStream Open(string path)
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
            throw new SettingsException($"Cannot read '{path}': {cause}.");
        }
    }
}
