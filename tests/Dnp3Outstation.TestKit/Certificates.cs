using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dnp3Outstation.Channels;
using static Dnp3Outstation.TestKit.Patience;

namespace Dnp3Outstation.TestKit;

/// <summary>A utility's certificates and a stranger's, made afresh for each run.</summary>
public static class Certificates
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    public static X509Certificate2 Authority { get; } = Issue("authority", issuer: null, isAuthority: true);

    public static X509Certificate2 Ours { get; } = Issue("outstation", Authority);

    public static X509Certificate2 Master { get; } = Issue("master", Authority);

    public static TlsOptions TrustingTheAuthority => new() { Certificate = Ours, Authorities = [Authority] };

    public static X509Certificate2 Issue(
        string name, X509Certificate2? issuer, bool isAuthority = false, int fromDay = -1, int toDay = 90, string? onlyPurpose = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, true));
        if (onlyPurpose is not null)
        {
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(onlyPurpose)], false));
        }

        var signer = X509SignatureGenerator.CreateForECDsa(issuer?.GetECDsaPrivateKey() ?? key);
        var serial = RandomNumberGenerator.GetBytes(8);
        var issuerName = issuer?.SubjectName ?? request.SubjectName;
        using var issued = request.Create(issuerName, signer, Now.AddDays(fromDay), Now.AddDays(toDay), serial);
        return X509CertificateLoader.LoadPkcs12(
            issued.CopyWithPrivateKey(key).Export(X509ContentType.Pkcs12), null, X509KeyStorageFlags.Exportable);
    }

    public static string KeyPem(this X509Certificate2 certificate) => certificate.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem();

    public static async Task<SslStream> ConnectTlsAsync(IPEndPoint server, X509Certificate2? own, SslProtocols protocols = default) =>
        await ShakeHandsAsync(await ConnectAsync(server), own, protocols);

    public static async Task<SslStream> ShakeHandsAsync(Stream stream, X509Certificate2? own, SslProtocols protocols = default)
    {
        var tls = new SslStream(stream, false, (_, certificate, _, _) => Ours.Equals(certificate));
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = "outstation",
            EnabledSslProtocols = protocols,
            AllowTlsResume = false,
            ClientCertificateContext = own is null ? null : SslStreamCertificateContext.Create(own, [], offline: true),
        };
        await tls.AuthenticateAsClientAsync(options, Cancel).Limited();
        return tls;
    }

    /// <summary>Depending on the version, a refusal reaches a client during its handshake or just after.</summary>
    public static async Task ExpectRefusedAsync(IPEndPoint server, X509Certificate2? own, SslProtocols protocols = default)
    {
        try
        {
            await using var tls = await ConnectTlsAsync(server, own, protocols);
            await tls.ExpectClosedAsync();
        }
        catch (Exception exception) when (exception is AuthenticationException or IOException)
        {
        }
    }
}
