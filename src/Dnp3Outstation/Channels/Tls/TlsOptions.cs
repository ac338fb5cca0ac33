using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>
/// TLS for a TCP server or TCP client channel. A master is trusted if its certificate is pinned or comes from one of the authorities; the
/// machine's own store of authorities is never used. <see cref="CertificateFile"/> reads certificates from files.
/// </summary>
public sealed record TlsOptions
{
    private const SslProtocols Modern = SslProtocols.Tls12 | SslProtocols.Tls13;

    /// <summary>The outstation's certificate, with its private key.</summary>
    public required X509Certificate2 Certificate { get; init; }

    /// <summary>The certificates between <see cref="Certificate"/> and its root, which are sent with it.</summary>
    public IReadOnlyList<X509Certificate2> Intermediates { get; init; } = [];

    /// <summary>
    /// The root certificate authorities (CAs) whose certificates are trusted, with any intermediate ones that masters do not send.
    /// </summary>
    public IReadOnlyList<X509Certificate2> Authorities { get; init; } = [];

    /// <summary>
    /// Masters' certificates that are trusted directly, whoever signed them, while they are within their validity period.
    /// </summary>
    public IReadOnlyList<X509Certificate2> PinnedCertificates { get; init; } = [];

    /// <summary>
    /// The name that a CA-signed certificate must have. By default a TCP server accepts any name, and a TCP client requires the name of the
    /// host that it connects to.
    /// </summary>
    public string? PeerName { get; init; }

    /// <summary>
    /// Whether a master must present a certificate. True by default. When false, anyone who can reach a TCP server can operate outputs.
    /// </summary>
    public bool RequireClientCertificate { get; init; } = true;

    /// <summary>TLS 1.2, TLS 1.3, or both, which is the default.</summary>
    public SslProtocols Protocols { get; init; } = Modern;

    /// <summary>
    /// Whether SHA-1 signatures and RSA keys under 2048 bits are refused, anywhere in a chain. By default they only get a warning.
    /// MD5 and RSA under 1024 bits are always refused.
    /// </summary>
    public bool RefuseWeakCertificates { get; init; }

    /// <summary>
    /// Certificate revocation lists (CRLs), each signed by one of the <see cref="Authorities"/>. A certificate that they list is refused.
    /// </summary>
    public IReadOnlyList<RevocationList> RevocationLists { get; init; } = [];

    /// <summary>
    /// Stricter revocation checks; none by default. Offline requires a current list from each issuer in a master's chain, in
    /// <see cref="RevocationLists"/> or, if that is empty, in the system's cache. Online downloads lists from the addresses in the
    /// certificates.
    /// </summary>
    public X509RevocationMode Revocation { get; init; } = X509RevocationMode.NoCheck;

    /// <summary>How long a handshake may take. Ten seconds by default.</summary>
    public TimeSpan HandshakeTimeout { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>
    /// The maximum number of handshakes in progress on a TCP server, 32 by default. At the limit, a new one replaces an unfinished one.
    /// </summary>
    public int MaxHandshakes { get; init; } = 32;

    /// <summary>
    /// Warnings about certificates that are weak, expired or within 30 days of expiry, and about expired revocation lists. An open channel
    /// logs them daily.
    /// </summary>
    public IReadOnlyList<string> GetWarnings(DateTimeOffset now) => [.. TlsReview.Warnings(this, now)];

    internal bool Refuses(Weakness weakness) => weakness.IsBroken || RefuseWeakCertificates;

    internal void Validate(bool listening)
    {
        Setting.Timer("Tls.HandshakeTimeout", HandshakeTimeout);
        Setting.InRange("Tls.MaxHandshakes", MaxHandshakes, 1, 10_000);
        var trustsSomeone = Authorities.Count + PinnedCertificates.Count > 0;
        var checksPeer = RequireClientCertificate || !listening;
        var problem = this switch
        {
            { Certificate: not { HasPrivateKey: true } } => "Tls.Certificate has no private key, but must have one",
            _ when Protocols == SslProtocols.None || (Protocols & ~Modern) != 0 =>
                $"Tls.Protocols is {Protocols}, but must be Tls12, Tls13 or both",
            _ when checksPeer && !trustsSomeone =>
                "Tls.Authorities and Tls.PinnedCertificates are empty, but one must have a certificate by which to trust the master",
            _ when !checksPeer && (trustsSomeone || PeerName is not null) =>
                "Tls.RequireClientCertificate is false, but must be true when an authority, a pinned certificate or a peer name is given",
            _ when PeerName is not null && Uri.CheckHostName(PeerName) == UriHostNameType.Unknown =>
                $"Tls.PeerName is {PlainText.Quote(PeerName)}, but must be a host name or an IP address",
            _ when Authorities.Count > 0 && !Authorities.Any(IsRoot) =>
                "Tls.Authorities has only certificates that others issued, but must include the self-signed root",
            _ when RevocationLists.FirstOrDefault(list => !Authorities.Any(list.IsSignedBy)) is { } stray =>
                $"The revocation list of {PlainText.Quote(stray.Issuer.Name)} is not signed by any of Tls.Authorities, but must be",
            _ => Intermediates.Prepend(Certificate).Select(OwnWeakness).FirstOrDefault(found => found is not null),
        };
        if (problem is not null)
        {
            throw new ArgumentException($"{problem}.");
        }
    }

    private string? OwnWeakness(X509Certificate2 own) => CertificateStrength.WeaknessOf(own) is { } weakness && Refuses(weakness)
        ? $"The certificate {PlainText.Quote(own.Subject)} {weakness.Clause}, which is too weak for the outstation's own certificate"
        : null;

    private static bool IsRoot(X509Certificate2 authority) => authority.SubjectName.RawData.SequenceEqual(authority.IssuerName.RawData);
}
