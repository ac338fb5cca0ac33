using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Channels;

/// <summary>Makes TLS handshakes, in either role, and decides whom to trust.</summary>
internal sealed class TlsSecurity(TlsOptions options)
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    // A channel always has one. The tool's test master may go without.
    private readonly SslStreamCertificateContext? _identity =
        options.Certificate is null ? null
            : SslStreamCertificateContext.Create(options.Certificate, [.. options.Intermediates], offline: true);

    /// <summary>Shakes hands as the client if a host was dialled, and otherwise as the server. A failure names its cause.</summary>
    public async Task<SecuredStream> SecureAsync(ChannelRun run, Socket socket, string? dialledHost)
    {
        var now = run.Time.GetUtcNow();
        var name = options.PeerName ?? dialledHost;
        string? objection = null;
        byte[][] shown = [];
        var stream = new SecuredStream(new NetworkStream(socket, ownsSocket: true), IsTrusted);
        try
        {
            await run.WithinAsync(options.HandshakeTimeout, "it did not finish", ShakeHands).ConfigureAwait(false);
            stream.Peer = new(shown, stream.SslProtocol, dialledHost, run.Time);
            return stream;
        }
        catch (Exception exception)
        {
            await stream.DisposeAsync().ConfigureAwait(false);
            throw new AuthenticationException($"the TLS handshake failed: {objection ?? ChannelLog.Cause(exception)}");
        }

        bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
        {
            var issuers = chain?.ChainElements.Skip(1).Select(element => element.Certificate.RawData) ?? [];
            shown = certificate is null ? [] : [certificate.GetRawCertData(), .. issuers];
            objection = ChecksPeer(dialledHost) ? Objection(certificate as X509Certificate2, chain, errors, name, now) : null;
            return objection is null;
        }

        // Sessions are not resumed, so that every connection's certificate is judged afresh.
        Task ShakeHands(CancellationToken token) => dialledHost is null
            ? stream.AuthenticateAsServerAsync(
                new SslServerAuthenticationOptions
                {
                    ServerCertificateContext = _identity,
                    ClientCertificateRequired = options.RequireClientCertificate,
                    CertificateChainPolicy = ChainPolicy(ClientAuthentication, now),
                    EnabledSslProtocols = options.Protocols,
                    AllowRenegotiation = false,
                    AllowTlsResume = false,
                },
                token)
            : stream.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = name,
                    ClientCertificateContext = _identity,
                    CertificateChainPolicy = ChainPolicy(ServerAuthentication, now),
                    EnabledSslProtocols = options.Protocols,
                    AllowRenegotiation = false,
                    AllowTlsResume = false,
                },
                token);
    }

    /// <summary>Why these settings would refuse a peer that is connected already, or null.</summary>
    public string? ObjectionTo(TlsPeer peer)
    {
        if ((options.Protocols & peer.Protocol) == 0)
        {
            return $"it uses {peer.Protocol}";
        }

        if (!ChecksPeer(peer.DialledHost))
        {
            return null;
        }

        var now = peer.Time.GetUtcNow();
        var shown = Array.ConvertAll(peer.Chain, octets => X509CertificateLoader.LoadCertificate(octets));
        try
        {
            using var chain = new X509Chain();
            chain.ChainPolicy = ChainPolicy(peer.DialledHost is null ? ClientAuthentication : ServerAuthentication, now);
            chain.ChainPolicy.ExtraStore.AddRange(shown);
            var errors = shown is [var own, ..] && chain.Build(own) ? SslPolicyErrors.None : SslPolicyErrors.RemoteCertificateChainErrors;
            return Objection(shown.FirstOrDefault(), chain, errors, options.PeerName ?? peer.DialledHost, now);
        }
        catch (CryptographicException exception)
        {
            return $"its certificate cannot be checked: {ChannelLog.Cause(exception)}";
        }
        finally
        {
            Array.ForEach(shown, certificate => certificate.Dispose());
        }
    }

    private bool ChecksPeer(string? dialledHost) => options.RequireClientCertificate || dialledHost is not null;

    private X509ChainPolicy ChainPolicy(string purpose, DateTimeOffset now)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = options.Revocation,
            VerificationTime = now.LocalDateTime,
            VerificationTimeIgnored = false,

            // A stranger's certificate must not make us fetch the addresses that it names.
            DisableCertificateDownloads = true,
        };
        policy.ApplicationPolicy.Add(new Oid(purpose));
        policy.CustomTrustStore.AddRange(options.Authorities.ToArray());
        return policy;
    }

    private string? Objection(X509Certificate2? certificate, X509Chain? chain, SslPolicyErrors errors, string? name, DateTimeOffset now)
    {
        if (certificate is null)
        {
            return "it sent no certificate";
        }

        var problem = certificate switch
        {
            _ when now > certificate.NotAfter => $"expired at {certificate.NotAfter.ToUniversalTime():u}",
            _ when now < certificate.NotBefore => $"is not valid before {certificate.NotBefore.ToUniversalTime():u}",
            _ when options.PinnedCertificates.Any(pinned => pinned.RawData.SequenceEqual(certificate.RawData)) => null,
            _ when options.Authorities.Count == 0 => "is not one of those pinned",
            _ when chain is null || errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors) =>
                $"is not trusted ({string.Join(", ", chain?.ChainStatus.Select(status => status.Status.ToString()) ?? [])})",
            _ when name is not null && !certificate.MatchesHostname(name) => $"is not for {name}",
            _ => null,
        };
        return problem is null ? null : $"its certificate {PlainText.Quote(certificate.Subject)} {problem}";
    }
}
