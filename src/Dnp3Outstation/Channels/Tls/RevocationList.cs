using System.Formats.Asn1;
using System.Numerics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>An authority's complete list of revoked certificates (a CRL). <see cref="CertificateFile"/> reads them from files.</summary>
public sealed class RevocationList
{
    private const string DistributionPoint = "2.5.29.28";

    private static readonly Asn1Tag FirstField = new(TagClass.ContextSpecific, 0, isConstructed: true);

    private readonly SignedOctets _signed;
    private readonly HashSet<BigInteger> _serials = [];

    /// <summary>Reads a list in DER form. Its signature is checked when it is given to a channel.</summary>
    /// <exception cref="CryptographicException">It is damaged, or is a delta list, an indirect one, or limited in scope.</exception>
    public RevocationList(ReadOnlySpan<byte> octets)
    {
        try
        {
            _signed = SignedOctets.Read(octets.ToArray());
            var list = new AsnReader(_signed.Content, AsnEncodingRules.BER).ReadSequence();
            if (list.PeekTag() == Asn1Tag.Integer)
            {
                list.ReadInteger();
            }

            list.ReadSequence();
            Issuer = new(list.ReadEncodedValue().Span);
            _ = ReadTime(list) ?? throw new AsnContentException();
            NextUpdate = ReadTime(list);
            ReadEntries(list);
            if (list.HasData)
            {
                RequireUnderstood(list.ReadSequence(FirstField).ReadSequence());
            }
        }
        catch (AsnContentException error)
        {
            throw new CryptographicException("The octets are not a revocation list.", error);
        }
    }

    /// <summary>The authority that made it.</summary>
    public X500DistinguishedName Issuer { get; }

    /// <summary>When the authority will issue the next list, if this one says.</summary>
    public DateTimeOffset? NextUpdate { get; }

    internal bool IsSignedBy(X509Certificate2 authority) => IsOf(authority.SubjectName) && _signed.IsSignedBy(authority);

    internal bool Covers(X509Certificate2 certificate) => IsOf(certificate.IssuerName);

    internal bool Revokes(X509Certificate2 certificate) =>
        Covers(certificate) && _serials.Contains(new(certificate.SerialNumberBytes.Span, isBigEndian: true));

    private static DateTimeOffset? ReadTime(AsnReader reader) => !reader.HasData ? null
        : reader.PeekTag() == Asn1Tag.UtcTime ? reader.ReadUtcTime()
        : reader.PeekTag() == Asn1Tag.GeneralizedTime ? reader.ReadGeneralizedTime()
        : null;

    // A critical extension changes what the list means (RFC 5280, 5.2). Only the bare address of the list does not.
    private static void RequireUnderstood(AsnReader extensions)
    {
        while (extensions.HasData)
        {
            var extension = extensions.ReadSequence();
            var id = extension.ReadObjectIdentifier();
            var isCritical = extension.PeekTag() == Asn1Tag.Boolean && extension.ReadBoolean();
            if (isCritical && !(id == DistributionPoint && IsOnlyAnAddress(extension.ReadOctetString())))
            {
                throw new CryptographicException($"The revocation list is not a complete one: it has the critical extension {id}.");
            }
        }
    }

    private static bool IsOnlyAnAddress(byte[] value)
    {
        var fields = new AsnReader(value, AsnEncodingRules.BER).ReadSequence();
        if (fields.HasData && fields.PeekTag() == FirstField)
        {
            fields.ReadEncodedValue();
        }

        return !fields.HasData;
    }

    // By text, as one name can be encoded in several string types.
    private bool IsOf(X500DistinguishedName name) => string.Equals(Issuer.Name, name.Name, StringComparison.OrdinalIgnoreCase);

    private void ReadEntries(AsnReader list)
    {
        var entries = list.HasData && list.PeekTag() == Asn1Tag.Sequence ? list.ReadSequence() : null;
        while (entries is { HasData: true })
        {
            var entry = entries.ReadSequence();
            _serials.Add(entry.ReadInteger());
            ReadTime(entry);
            if (entry.HasData)
            {
                RequireUnderstood(entry.ReadSequence());
            }
        }
    }
}
