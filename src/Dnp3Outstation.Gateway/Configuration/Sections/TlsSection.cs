using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Dnp3Outstation.Channels;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>tls</c> section of a channel. Its files are read only once the whole configuration has been validated.</summary>
internal sealed record TlsSection(Func<TlsOptions> Load)
{
    private static TlsOptions Defaults => new() { Certificate = null! };

    public static TlsSection? Within(Settings s) =>
        s.Optional<TlsSection>("tls", null, new(() => Defaults), Read, "TLS for every connection of this channel.");

    private static TlsSection Read(Settings s, TlsSection _)
    {
        var certificate = s.Find("certificate", FilePath, "The outstation's certificate, as PEM or PKCS#12, with any intermediates.");
        var key = s.Find("key", FilePath, "The private key, if it is in a separate file.");
        var password = s.Find("password", Text, "The key's password.");
        var passwordFile = s.Find("passwordFile", FilePath, "A file with the password on its first line, to keep it out of the settings.");
        var authorities = s.List("authorities", [], FilePath, "The certificates of the trusted certificate authorities (CAs).");
        var pinned = s.List("pinnedCertificates", [], FilePath, "Masters' certificates that are trusted directly, whoever signed them.");
        var lists = s.List("revocationLists", [], FilePath, "The CAs' certificate revocation lists (CRLs), as PEM or DER.");
        var o = Defaults;
        o = o with
        {
            PeerName = s.Find("peerName", Text, "The name that a master's CA-signed certificate must have."),
            RequireClientCertificate = s.Get(
                "requireClientCertificate", o.RequireClientCertificate, YesOrNo,
                "Requires a certificate from the master. If false, anyone who can connect can operate outputs."),
            Protocols = s.Get(
                "version",
                o.Protocols,
                Choice(("1.2", SslProtocols.Tls12), ("1.3", SslProtocols.Tls13), ("both", o.Protocols)),
                "The TLS versions that are allowed."),
            Revocation = s.Get(
                "revocation",
                o.Revocation,
                Choice<X509RevocationMode>(),
                "Stricter revocation checks. `offline` requires a current CRL in `revocationLists` from each issuer. `online` downloads "
                + "CRLs."),
            RefuseWeakCertificates = s.Get(
                "refuseWeakCertificates",
                o.RefuseWeakCertificates,
                YesOrNo,
                "Refuses SHA-1 and RSA under 2048 bits, which otherwise get a warning."),
            HandshakeTimeout = s.Get("handshakeTimeout", o.HandshakeTimeout, Duration, "How long a handshake may take."),
            MaxHandshakes = s.Get("maxHandshakes", o.MaxHandshakes, Whole, "The maximum number of handshakes in progress."),
        };
        s.Require(certificate is not null, "needs a certificate.");
        s.Require(password is null || passwordFile is null, "has both a password and a passwordFile. Give one of them.");
        return new(() =>
        {
            try
            {
                var identity = CertificateFile.ReadIdentity(certificate!, key, passwordFile is null ? password : FirstLine(passwordFile));
                return o with
                {
                    Certificate = identity.Certificate,
                    Intermediates = identity.Intermediates,
                    Authorities = [.. authorities.SelectMany(CertificateFile.Read)],
                    PinnedCertificates = [.. pinned.SelectMany(CertificateFile.Read)],
                    RevocationLists = [.. lists.SelectMany(CertificateFile.ReadRevocationLists)],
                };
            }
            catch (IOException exception)
            {
                throw new SettingsException(exception.Message);
            }
        });
    }

    private static string? FirstLine(string path)
    {
        using var reader = new StreamReader(UserFile.Open(path, fault => new SettingsException(fault)));
        return reader.ReadLine();
    }
}
