using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;

namespace Dnp3Outstation.Authentication.Wire;

/// <summary>Makes and checks MACs. A fragment is signed as it was on the wire, from its control octet on.</summary>
internal static class Macs
{
    public static int Size(this MacAlgorithm algorithm) => algorithm switch
    {
        MacAlgorithm.Sha256In16Octets => 16,
        MacAlgorithm.Sha1In10Octets => 10,
        _ => 8,
    };

    [SuppressMessage("Security", "CA5350", Justification = "The standard has HMAC-SHA-1, which is used only when the settings ask for it.")]
    public static byte[] Sign(this MacAlgorithm algorithm, ReadOnlySpan<byte> key, ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        byte[] data = [.. first, .. second];
        var isSha1 = algorithm is MacAlgorithm.Sha1In10Octets or MacAlgorithm.Sha1In8Octets;
        return (isSha1 ? HMACSHA1.HashData(key, data) : HMACSHA256.HashData(key, data))[..algorithm.Size()];
    }

    /// <summary>The whole HMAC-SHA-256, as an update key change has it.</summary>
    public static byte[] SignWhole(SecretKey key, ReadOnlySpan<byte> data) => HMACSHA256.HashData(key.Octets, data);

    /// <summary>Compares in constant time. Octets of another length never match.</summary>
    public static bool Match(ReadOnlySpan<byte> expected, ReadOnlySpan<byte> received) =>
        CryptographicOperations.FixedTimeEquals(expected, received);
}
