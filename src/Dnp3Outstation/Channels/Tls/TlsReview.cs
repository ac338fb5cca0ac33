using System.Security.Cryptography.X509Certificates;

namespace Dnp3Outstation.Channels;

/// <summary>What the owner of a TLS channel should be told before masters are locked out.</summary>
internal static class TlsReview
{
    private static readonly TimeSpan Notice = TimeSpan.FromDays(30), Interval = TimeSpan.FromDays(1);

    public static string? FirstExpiry(TlsOptions? tls, DateTimeOffset now) => tls is null ? null : Expiries(tls, now).FirstOrDefault();

    /// <summary>Why a certificate is not valid at this time, or null.</summary>
    public static string? DateProblem(X509Certificate2 certificate, DateTimeOffset now) =>
        now.UtcDateTime > certificate.NotAfter.ToUniversalTime() ? $"expired at {certificate.NotAfter.ToUniversalTime():u}"
        : now.UtcDateTime < certificate.NotBefore.ToUniversalTime() ? $"is not valid before {certificate.NotBefore.ToUniversalTime():u}"
        : null;

    public static IEnumerable<string> Warnings(TlsOptions tls, DateTimeOffset now)
    {
        var trusted = tls.Authorities.Select(each => (Role: "The authority", Certificate: each))
            .Concat(tls.PinnedCertificates.Select(each => (Role: "The pinned certificate", Certificate: each))).ToList();
        string?[] warnings =
        [
            .. Expiries(tls, now),
            .. trusted.Select(each => Sentence(each.Role, each.Certificate, Dates(each.Certificate, now))),
            .. Own(tls).Concat(trusted).Select(each => Sentence(each.Role, each.Certificate, Strength(tls, each.Certificate))),
            tls is { Revocation: X509RevocationMode.Offline, RevocationLists.Count: 0, Authorities.Count: > 0 }
                ? "Revocation is checked offline with no revocation list, so masters are refused unless the system has their lists cached."
                : null,
        ];
        return warnings.OfType<string>();
    }

    public static void Log(ChannelRun? run, TlsOptions tls)
    {
        if (run is null)
        {
            return;
        }

        foreach (var warning in Warnings(tls, run.Time.GetUtcNow()))
        {
            ChannelLog.Caution(run.Logger, run.Name, warning);
        }
    }

    /// <summary>Logs the warnings now and then daily, since an outstation runs for longer than a certificate lasts.</summary>
    public static void Watch(ChannelRun run, Func<TlsOptions?> present)
    {
        if (present() is not null)
        {
            run.Start(async () =>
            {
                while (true)
                {
                    Log(run, present()!);
                    await Task.Delay(Interval, run.Time, run.Stopping).ConfigureAwait(false);
                }
            });
        }
    }

    /// <summary>What time has done, or will soon do, to the outstation's own certificates and to the revocation lists.</summary>
    private static IEnumerable<string> Expiries(TlsOptions tls, DateTimeOffset now)
    {
        var own = Own(tls).Select(each => Sentence(each.Role, each.Certificate, Dates(each.Certificate, now)));
        var lists = tls.RevocationLists.GroupBy(list => list.Issuer.Name).Where(same => same.All(list => list.NextUpdate < now))
            .Select(same => $"The revocation list of {PlainText.Quote(same.Key)} expired at {same.Max(list => list.NextUpdate):u}.");
        return own.OfType<string>().Concat(lists);
    }

    private static IEnumerable<(string Role, X509Certificate2 Certificate)> Own(TlsOptions tls) =>
        tls.Intermediates.Select(each => ("The intermediate certificate", each)).Prepend(("The outstation's certificate", tls.Certificate));

    private static string? Sentence(string role, X509Certificate2 certificate, string? clause) =>
        clause is null ? null : $"{role} {PlainText.Quote(certificate.Subject)} {clause}.";

    private static string? Dates(X509Certificate2 certificate, DateTimeOffset now)
    {
        var end = certificate.NotAfter.ToUniversalTime();
        return DateProblem(certificate, now) ?? (end - now.UtcDateTime <= Notice ? $"expires at {end:u}" : null);
    }

    private static string? Strength(TlsOptions tls, X509Certificate2 certificate) =>
        CertificateStrength.WeaknessOf(certificate) is { } weakness
            ? $"{weakness.Clause}, {(tls.Refuses(weakness) ? "so a master that depends on it is refused" : "which is weak")}"
            : null;
}
