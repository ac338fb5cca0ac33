using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Dnp3Outstation.Authentication.Wire;

/// <summary>The AES key wrap of RFC 3394, on .NET's AES. The wrap that .NET has is RFC 5649's, whose initial value differs.</summary>
internal static class KeyWrap
{
    private const ulong InitialValue = 0xA6A6_A6A6_A6A6_A6A6;
    private const int Half = 8, Rounds = 6;

    /// <summary>The code on the wire: 1 for AES-128, and 2 for AES-256.</summary>
    public static int AlgorithmFor(SecretKey key) => key.Size / 16;

    /// <summary>Wraps the data, filled with zeros to a multiple of 8 octets.</summary>
    public static byte[] Wrap(SecretKey key, ReadOnlySpan<byte> plain)
    {
        var parts = (plain.Length + Half - 1) / Half;
        var wrapped = new byte[Half * (parts + 1)];
        plain.CopyTo(wrapped.AsSpan(Half));
        using var aes = Cipher(key);
        var check = InitialValue;
        for (var step = 1; step <= Rounds * parts; step++)
        {
            check = Transform(aes, check, wrapped.AsSpan(Half * (1 + ((step - 1) % parts)), Half), encrypt: true) ^ (ulong)step;
        }

        BinaryPrimitives.WriteUInt64BigEndian(wrapped, check);
        return wrapped;
    }

    /// <summary>The data with its filling, or null if it was not wrapped under this key.</summary>
    public static byte[]? Unwrap(SecretKey key, ReadOnlySpan<byte> wrapped)
    {
        // No message needs more, and each 8 octets cost six AES operations under the outstation's lock.
        const int Longest = 1024;
        if (wrapped.Length is < 3 * Half or > Longest || wrapped.Length % Half != 0)
        {
            return null;
        }

        var plain = wrapped[Half..].ToArray();
        var parts = plain.Length / Half;
        using var aes = Cipher(key);
        var check = BinaryPrimitives.ReadUInt64BigEndian(wrapped);
        for (var step = Rounds * parts; step >= 1; step--)
        {
            check = Transform(aes, check ^ (ulong)step, plain.AsSpan(Half * ((step - 1) % parts), Half), encrypt: false);
        }

        return check == InitialValue ? plain : null;
    }

    private static Aes Cipher(SecretKey key)
    {
        var aes = Aes.Create();
        aes.Key = key.Octets.ToArray();
        return aes;
    }

    private static ulong Transform(Aes aes, ulong check, Span<byte> part, bool encrypt)
    {
        Span<byte> input = stackalloc byte[2 * Half];
        Span<byte> output = stackalloc byte[2 * Half];
        BinaryPrimitives.WriteUInt64BigEndian(input, check);
        part.CopyTo(input[Half..]);
        _ = encrypt ? aes.EncryptEcb(input, output, PaddingMode.None) : aes.DecryptEcb(input, output, PaddingMode.None);
        output[Half..].CopyTo(part);
        return BinaryPrimitives.ReadUInt64BigEndian(output);
    }
}
