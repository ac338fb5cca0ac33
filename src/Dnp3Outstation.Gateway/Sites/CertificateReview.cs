using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Logs what TLS channels would warn of as they open, for a site that is only being checked.</summary>
internal static class CertificateReview
{
    public static void Log(Site site, GatewayOptions options)
    {
        var logger = options.LoggerFactory.CreateLogger(GatewayLog.Category);
        var now = options.TimeProvider.GetUtcNow();
        var warnings = site.Outstations.SelectMany(each => each.Outstation.Channels).Distinct()
            .Select(channel => (channel as TcpServerChannel)?.Options.Tls ?? (channel as TcpClientChannel)?.Options.Tls)
            .SelectMany(tls => tls?.GetWarnings(now) ?? []);
        foreach (var warning in warnings.Distinct())
        {
            logger.Caution(warning);
        }
    }
}
