using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>Why a peer is refused; or else, perhaps, what is weak about it.</summary>
internal readonly record struct Verdict(string? Objection, string? Warning);

/// <summary>Decides whether a peer's certificate is trusted at one moment.</summary>
internal sealed class PeerTrust(TlsOptions options, DateTimeOffset now)
{
    /// <summary>Whether the given lists stand in for the system's cache.</summary>
    public static bool DemandsLists(TlsOptions options) =>
        options is { Revocation: X509RevocationMode.Offline, RevocationLists.Count: > 0 };

    public Verdict Judge(X509Certificate2? certificate, X509Chain? chain, SslPolicyErrors errors, string? name)
    {
        if (certificate is null)
        {
            return new("it sent no certificate", null);
        }

        var isPinned = options.PinnedCertificates.Any(pinned => pinned.RawData.SequenceEqual(certificate.RawData));
        if ((TlsReview.DateProblem(certificate, now) ?? (isPinned ? null : Distrust(certificate, chain, errors, name))) is { } problem)
        {
            return new($"its certificate {PlainText.Quote(certificate.Subject)} {problem}", null);
        }

        // Trust in a pinned certificate does not rest on its issuers.
        X509Certificate2[] relied = isPinned ? [certificate] : [.. chain!.ChainElements.Select(element => element.Certificate)];
        string? warning = null;
        for (var n = 0; n < relied.Length; n++)
        {
            var role = $"{(n == 0 ? "certificate" : "issuer")} {PlainText.Quote(relied[n].Subject)}";
            var weakness = CertificateStrength.WeaknessOf(relied[n]);
            var objection = weakness is not null && options.Refuses(weakness)
                ? weakness.Clause
                : Revocation(relied[n], isIssued: n < relied.Length - 1);
            if (objection is not null)
            {
                return new($"its {role} {objection}", null);
            }

            warning ??= weakness is null ? null : $"The peer's {role} {weakness.Clause}, which is weak.";
        }

        return new(null, warning);
    }

    private string? Distrust(X509Certificate2 certificate, X509Chain? chain, SslPolicyErrors errors, string? name) =>
        options.Authorities.Count == 0 ? "is not one of those pinned"
        : chain is null || errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors)
            ? $"is not trusted ({string.Join(", ", chain?.ChainStatus.Select(status => status.Status.ToString()) ?? [])})"
        : name is not null && !certificate.MatchesHostname(name) ? $"is not for {name}"
        : null;

    // A list that has expired still revokes what it names.
    private string? Revocation(X509Certificate2 certificate, bool isIssued) =>
        options.RevocationLists.Any(list => list.Revokes(certificate)) ? "has been revoked"
        : isIssued && DemandsLists(options) && !options.RevocationLists.Any(list => list.Covers(certificate) && !(list.NextUpdate < now))
            ? $"cannot be checked: there is no current revocation list of {PlainText.Quote(certificate.Issuer)}"
        : null;
}
