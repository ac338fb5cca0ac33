using System.Security.Cryptography;

namespace Dnp3Outstation.Authentication;

/// <summary>An update key or an authority's key, of 16 or 32 octets. No member returns or shows its octets.</summary>
public sealed class SecretKey
{
    private const int LongestFile = 4096;

    private readonly byte[] _octets;

    /// <summary>Makes a key from a copy of these octets.</summary>
    /// <exception cref="ArgumentException">There are not 16 or 32 of them.</exception>
    public SecretKey(ReadOnlySpan<byte> octets)
    {
        RequireSize(octets.Length);
        _octets = octets.ToArray();
    }

    /// <summary>Its length in octets: 16 selects the AES-128 key wrap, and 32 selects AES-256.</summary>
    public int Size => _octets.Length;

    internal ReadOnlySpan<byte> Octets => _octets;

    /// <summary>Makes a random key of 16 or 32 octets.</summary>
    /// <exception cref="ArgumentException">The size is neither.</exception>
    public static SecretKey Generate(int size = 32)
    {
        RequireSize(size);
        return new(RandomNumberGenerator.GetBytes(size));
    }

    /// <summary>Reads a file of 32 or 64 hexadecimal digits. White space, colons, hyphens and a leading "0x" are ignored.</summary>
    /// <exception cref="IOException">The file cannot be read, or holds no such key. The message shows none of its contents.</exception>
    public static SecretKey ReadFile(string path)
    {
        var digits = string.Concat(ReadText(path).Where(letter => !char.IsWhiteSpace(letter) && letter is not (':' or '-')));
        digits = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits;
        var fault = !digits.All(char.IsAsciiHexDigit) ? "it holds more than hexadecimal digits"
            : digits.Length is not (32 or 64) ? $"it holds {digits.Length} hexadecimal digits"
            : null;
        return fault is null
            ? new(Convert.FromHexString(digits))
            : throw new IOException($"'{path}' is not a key file: {fault}. A key is 32 or 64 hexadecimal digits (16 or 32 octets).");
    }

    /// <summary>Whether a file's permissions let its group or everyone read it. False on Windows, where this is not examined.</summary>
    public static bool IsReadableByOthers(string path) => !OperatingSystem.IsWindows() && File.Exists(path)
        && (File.GetUnixFileMode(path) & (UnixFileMode.GroupRead | UnixFileMode.OtherRead)) != 0;

    /// <summary>Writes the key as hexadecimal text to a new file that only its owner can read.</summary>
    /// <exception cref="IOException">The file exists already, or cannot be written.</exception>
    public void WriteFile(string path) =>
        PrivateFile.Create(path, System.Text.Encoding.ASCII.GetBytes(Convert.ToHexString(_octets) + "\n"));

    /// <summary>Such as "a key of 32 octets".</summary>
    public override string ToString() => $"a key of {Size} octets";

    internal bool IsSameAs(SecretKey other) => CryptographicOperations.FixedTimeEquals(_octets, other._octets);

    private static void RequireSize(int size) => Setting.Require(size is 16 or 32, "A key's size", size, "16 or 32 octets");

    private static string ReadText(string path)
    {
        try
        {
            using var reader = new StreamReader(path);
            var text = new char[LongestFile];
            return new(text, 0, reader.ReadBlock(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // Somebody who gives the key where its file belongs must not find it in the log.
            var name = Path.GetFileName(path);
            throw new IOException(name.Length >= 24 && name.Count(char.IsAsciiHexDigit) >= 24 && !Path.HasExtension(name)
                ? "Cannot read a key file, whose name looks like a key. Put the key in a file, and give that file's path."
                : $"Cannot read the key file '{path}': {PrivateFile.Cause(error, path)}.");
        }
    }
}
