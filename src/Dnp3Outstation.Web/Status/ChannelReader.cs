using System.Runtime.CompilerServices;
using Dnp3Outstation.Channels;

namespace Dnp3Outstation.Web.Status;

/// <summary>Describes channels. Reviewing certificates is slow, so a review stands for a minute.</summary>
internal sealed class ChannelReader
{
    private static readonly TimeSpan Freshness = TimeSpan.FromMinutes(1);

    private readonly ConditionalWeakTable<TlsOptions, Review> _reviews = [];

    public ChannelStatus Describe(Channel channel, DateTimeOffset now)
    {
        var tls = (channel as TcpServerChannel)?.Options.Tls ?? (channel as TcpClientChannel)?.Options.Tls;
        return new(PlainText.Escape(ChannelText.PlaceOf(channel)), tls is null ? null : Describe(tls, now));
    }

    private CertificateStatus Describe(TlsOptions tls, DateTimeOffset now)
    {
        if (!_reviews.TryGetValue(tls, out var review) || (now - review.At).Duration() >= Freshness)
        {
            var own = tls.Certificate;
            var end = new DateTimeOffset(own.NotAfter.ToUniversalTime());
            var isValid = own.NotBefore.ToUniversalTime() <= now && now <= end;
            review = new(now, new(PlainText.Escape(own.Subject), isValid, end, Math.Round((end - now).TotalDays, 2), tls.GetWarnings(now)));
            _reviews.AddOrUpdate(tls, review);
        }

        return review.Status;
    }

    private sealed record Review(DateTimeOffset At, CertificateStatus Status);
}
