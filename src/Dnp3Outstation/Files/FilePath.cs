using System.Text;

namespace Dnp3Outstation.Files;

/// <summary>The one reading of file names, for masters and the application alike.</summary>
internal static class FilePath
{
    public const string Allowed = "a name in UTF-8 with no \"..\" and no control character";

    private const int LongestPath = 1024, LongestPart = 255;

    /// <summary>The path from the root with "/" between its parts, or null if the name is not allowed. Either slash separates.</summary>
    public static string? Normalize(string name)
    {
        string[] parts = [.. name.Split('/', '\\').Where(part => part is not ("" or "."))];
        return name.Length <= LongestPath && Array.TrueForAll(parts, IsPart) ? string.Join('/', parts) : null;
    }

    /// <summary>U+FFFD is what remains of octets that are not UTF-8, so it could stand for many names.</summary>
    public static bool IsPart(string part) => part is not ("" or "." or "..") && Encoding.UTF8.GetByteCount(part) <= LongestPart
        && !part.Any(letter => char.IsControl(letter) || letter is '/' or '\\' or '\uFFFD');

    /// <summary>For implementations that the application may call with any text.</summary>
    public static string Require(string name) =>
        Normalize(name) ?? throw new FileTransferException(FileStatus.PermissionDenied, $"it must be {Allowed}");

    public static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];

    public static string DirectoryOf(string path) => path[..Math.Max(0, path.LastIndexOf('/'))];
}
