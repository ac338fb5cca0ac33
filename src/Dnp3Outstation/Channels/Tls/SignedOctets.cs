using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>The outer form that certificates and revocation lists share (RFC 5280): content, algorithm, signature.</summary>
/// <param name="Content">What is signed.</param>
/// <param name="Hash">The name of the signature's hash, or null if the algorithm is not known here.</param>
/// <param name="IsPss">Whether an RSA signature has PSS padding.</param>
/// <param name="Signature">Its octets.</param>
internal sealed record SignedOctets(ReadOnlyMemory<byte> Content, string? Hash, bool IsPss, byte[] Signature)
{
    private const string Pss = "1.2.840.113549.1.1.10";

    /// <exception cref="AsnContentException">The octets have another form.</exception>
    public static SignedOctets Read(ReadOnlyMemory<byte> octets)
    {
        var all = new AsnReader(octets, AsnEncodingRules.BER);
        var outer = all.ReadSequence();
        all.ThrowIfNotEmpty();
        var content = outer.ReadEncodedValue();
        var algorithm = outer.ReadSequence();
        var id = algorithm.ReadObjectIdentifier();
        return new(content, id == Pss ? HashOfPss(algorithm.ReadSequence()) : HashOf(id), id == Pss, outer.ReadBitString(out _));
    }

    public bool IsSignedBy(X509Certificate2 issuer)
    {
        if (Hash is not ("SHA1" or "SHA256" or "SHA384" or "SHA512"))
        {
            return false;
        }

        try
        {
            using var rsa = issuer.GetRSAPublicKey();
            using var curve = issuer.GetECDsaPublicKey();
            return rsa?.VerifyData(Content.Span, Signature, new(Hash), IsPss ? RSASignaturePadding.Pss : RSASignaturePadding.Pkcs1)
                ?? curve?.VerifyData(Content.Span, Signature, new(Hash), DSASignatureFormat.Rfc3279DerSequence)
                ?? false;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    // The hash is the first of the parameters, and SHA-1 if it is left out (RFC 4055).
    private static string? HashOfPss(AsnReader parameters)
    {
        var tag = new Asn1Tag(TagClass.ContextSpecific, 0, isConstructed: true);
        return parameters.HasData && parameters.PeekTag() == tag
            ? HashOf(parameters.ReadSequence(tag).ReadSequence().ReadObjectIdentifier())
            : "SHA1";
    }

    // For each hash: alone, with RSA, with ECDSA, with DSA, and under OIW's older numbers.
    private static string? HashOf(string id) => id switch
    {
        "1.2.840.113549.2.2" or "1.2.840.113549.1.1.2" => "MD2",
        "1.2.840.113549.2.4" or "1.2.840.113549.1.1.3" or "1.3.14.3.2.2" or "1.3.14.3.2.4" => "MD4",
        "1.2.840.113549.2.5" or "1.2.840.113549.1.1.4" or "1.3.14.3.2.3" or "1.3.14.3.2.25" => "MD5",
        "1.3.14.3.2.26" or "1.2.840.113549.1.1.5" or "1.2.840.10045.4.1" or "1.2.840.10040.4.3" or "1.3.14.3.2.27" or "1.3.14.3.2.29" =>
            "SHA1",
        "2.16.840.1.101.3.4.2.1" or "1.2.840.113549.1.1.11" or "1.2.840.10045.4.3.2" => "SHA256",
        "2.16.840.1.101.3.4.2.2" or "1.2.840.113549.1.1.12" or "1.2.840.10045.4.3.3" => "SHA384",
        "2.16.840.1.101.3.4.2.3" or "1.2.840.113549.1.1.13" or "1.2.840.10045.4.3.4" => "SHA512",
        _ => null,
    };
}
