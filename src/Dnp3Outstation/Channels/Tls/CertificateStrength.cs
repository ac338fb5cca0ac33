using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>What is wrong with a certificate's key or signature, as a clause such as "is signed with MD5".</summary>
/// <param name="Clause">Follows the certificate's name.</param>
/// <param name="IsBroken">Whether it proves nothing at all, rather than less than it should.</param>
internal sealed record Weakness(string Clause, bool IsBroken);

/// <summary>Judges keys and signatures. The system's chain check does not.</summary>
internal static class CertificateStrength
{
    /// <summary>The worse of what is wrong with the key and with the signature, or null.</summary>
    public static Weakness? WeaknessOf(X509Certificate2 certificate)
    {
        var key = OfKey(certificate);
        var signature = OfSignature(certificate);
        return key is { IsBroken: true } ? key : signature ?? key;
    }

    private static Weakness? OfKey(X509Certificate2 certificate)
    {
        const string Rsa = "1.2.840.113549.1.1.1", RsaPss = "1.2.840.113549.1.1.10";
        try
        {
            if (certificate.PublicKey.Oid.Value is Rsa or RsaPss)
            {
                // Read from the octets, since a system may refuse to load a short key, or one that is only for PSS.
                var key = new AsnReader(certificate.GetPublicKey(), AsnEncodingRules.BER).ReadSequence();
                return OfSize("RSA", key.ReadInteger().GetBitLength(), least: 1024, strong: 2048);
            }

            using var curve = certificate.GetECDsaPublicKey();
            using var dsa = certificate.GetDSAPublicKey();
            return curve is not null ? OfSize("elliptic-curve", curve.KeySize, least: 160, strong: 224)
                : dsa is not null ? OfSize("DSA", dsa.KeySize, least: 1024, strong: 2048)
                : null;
        }
        catch (Exception error) when (error is AsnContentException or CryptographicException or PlatformNotSupportedException)
        {
            return new("has a key that cannot be read", IsBroken: true);
        }
    }

    private static Weakness? OfSize(string kind, long bits, int least, int strong) =>
        bits < strong ? new($"has a {bits}-bit {kind} key", IsBroken: bits < least) : null;

    private static Weakness? OfSignature(X509Certificate2 certificate)
    {
        try
        {
            var hash = SignedOctets.Read(certificate.RawDataMemory).Hash;
            return hash switch
            {
                "MD2" or "MD4" or "MD5" => new($"is signed with {hash}", IsBroken: true),
                "SHA1" => new("is signed with SHA-1", IsBroken: false),
                _ => null,
            };
        }
        catch (AsnContentException)
        {
            return new("has a signature that cannot be read", IsBroken: true);
        }
    }
}
