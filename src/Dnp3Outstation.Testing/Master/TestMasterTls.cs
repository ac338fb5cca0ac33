using System.Security.Cryptography.X509Certificates;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Testing;

/// <summary>
/// The TLS settings of a <see cref="TestMaster"/>: the certificates that it trusts, and its own. <see cref="CertificateFile"/> reads
/// certificates.
/// </summary>
public sealed record TestMasterTls
{
    /// <summary>The root authorities whose certificates are trusted. The machine's own store is never used.</summary>
    public IReadOnlyList<X509Certificate2> Authorities { get; init; } = [];

    /// <summary>Outstations' certificates that are trusted as they are.</summary>
    public IReadOnlyList<X509Certificate2> PinnedCertificates { get; init; } = [];

    /// <summary>The name that a certificate from an authority must carry. By default it is the host.</summary>
    public string? PeerName { get; init; }

    /// <summary>The master's certificate with its private key, or null to show none.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>The certificates between <see cref="Certificate"/> and its root.</summary>
    public IReadOnlyList<X509Certificate2> Intermediates { get; init; } = [];

    internal TlsOptions ToOptions() => Authorities.Count + PinnedCertificates.Count == 0
        ? throw new ArgumentException("Authorities and PinnedCertificates are empty, but one must say which outstation to trust.")
        : new()
        {
            Certificate = Certificate!,
            Intermediates = Intermediates,
            Authorities = Authorities,
            PinnedCertificates = PinnedCertificates,
            PeerName = PeerName,
        };
}
