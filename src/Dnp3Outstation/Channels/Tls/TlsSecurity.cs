using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>Makes TLS handshakes, in either role. <see cref="PeerTrust"/> decides whom to trust.</summary>
internal sealed class TlsSecurity(TlsOptions options)
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    // A channel always has one. The tool's test master may go without.
    private readonly SslStreamCertificateContext? _identity =
        options.Certificate is null ? null
            : SslStreamCertificateContext.Create(options.Certificate, [.. options.Intermediates], offline: true);

    /// <summary>
    /// Makes the handshake, as the client if there is a target host, and otherwise as the server. A failure names its cause.
    /// </summary>
    public async Task<SecuredStream> SecureAsync(ChannelRun run, Socket socket, string? targetHost)
    {
        var now = run.Time.GetUtcNow();
        var name = options.PeerName ?? targetHost;
        Verdict verdict = default;
        byte[][] shown = [];
        var stream = new SecuredStream(new NetworkStream(socket, ownsSocket: true), IsTrusted);
        try
        {
            await run.WithinAsync(options.HandshakeTimeout, "it did not finish", ShakeHands).ConfigureAwait(false);
            stream.Peer = new(shown, stream.SslProtocol, targetHost, run.Time);
            if (verdict.Warning is { } warning)
            {
                ChannelLog.Caution(run.Logger, run.Name, warning);
            }

            return stream;
        }
        catch (Exception exception)
        {
            await stream.DisposeAsync().ConfigureAwait(false);
            throw new AuthenticationException($"the TLS handshake failed: {verdict.Objection ?? ChannelLog.Cause(exception)}");
        }

        bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
        {
            var issuers = chain?.ChainElements.Skip(1).Select(element => element.Certificate.RawData) ?? [];
            shown = certificate is null ? [] : [certificate.GetRawCertData(), .. issuers];
            verdict = ChecksPeer(targetHost)
                ? new PeerTrust(options, now).Judge(certificate as X509Certificate2, chain, errors, name)
                : default;
            return verdict.Objection is null;
        }

        // Sessions are not resumed, so that every connection's certificate is checked again.
        Task ShakeHands(CancellationToken token) => targetHost is null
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

        if (!ChecksPeer(peer.TargetHost))
        {
            return null;
        }

        var now = peer.Time.GetUtcNow();
        var shown = Array.ConvertAll(peer.Chain, octets => X509CertificateLoader.LoadCertificate(octets));
        try
        {
            using var chain = new X509Chain();
            chain.ChainPolicy = ChainPolicy(peer.TargetHost is null ? ClientAuthentication : ServerAuthentication, now);
            chain.ChainPolicy.ExtraStore.AddRange(shown);
            var errors = shown is [var own, ..] && chain.Build(own) ? SslPolicyErrors.None : SslPolicyErrors.RemoteCertificateChainErrors;
            return new PeerTrust(options, now).Judge(shown.FirstOrDefault(), chain, errors, options.PeerName ?? peer.TargetHost).Objection;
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

    private bool ChecksPeer(string? targetHost) => options.RequireClientCertificate || targetHost is not null;

    private X509ChainPolicy ChainPolicy(string purpose, DateTimeOffset now)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = PeerTrust.DemandsLists(options) ? X509RevocationMode.NoCheck : options.Revocation,
            VerificationTime = now.LocalDateTime,
            VerificationTimeIgnored = false,

            // An untrusted certificate must not make us fetch the addresses that it names.
            DisableCertificateDownloads = true,
        };
        policy.ApplicationPolicy.Add(new Oid(purpose));
        policy.CustomTrustStore.AddRange(options.Authorities.ToArray());
        return policy;
    }
}
