using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Options;
using Microsoft.Extensions.Configuration;

namespace Dnp3Outstation.Hosting;

/// <summary>
/// A configuration section. Its keys are promised to users. What is left out keeps the profile's or the library's default.
/// </summary>
internal sealed class OutstationSettings
{
    public int? Address { get; set; }

    public string? Tcp { get; set; }

    public string? Dial { get; set; }

    public string? Udp { get; set; }

    /// <summary>Addresses and networks, separated by commas.</summary>
    public string? Allow { get; set; }

    public TlsSettings? Tls { get; set; }

    public bool? SelfAddress { get; set; }

    public TimeSpan? HandlerTimeout { get; set; }

    public TimeSpan? TimeSyncPeriod { get; set; }

    public List<MasterSettings> Masters { get; set; } = [];

    public static OutstationSettings Read(IConfigurationSection section)
    {
        // The binder passes over a value of the wrong shape in silence, which would turn off TLS or the allow-list.
        foreach (var child in section.GetChildren())
        {
            var isSection = child.Key.Equals(nameof(Tls), StringComparison.OrdinalIgnoreCase)
                || child.Key.Equals(nameof(Masters), StringComparison.OrdinalIgnoreCase);
            if (isSection ? !string.IsNullOrEmpty(child.Value) : child.GetChildren().Any())
            {
                throw new ArgumentException(
                    $"{child.Path} must be {(isSection ? "a section, not one value" : "one value, not a list or a section")}.");
            }
        }

        return section.Get<OutstationSettings>(options => options.ErrorOnUnknownConfiguration = true) ?? new();
    }

    public OutstationBuilder Apply(OutstationBuilder builder)
    {
        if (Address is { } address)
        {
            builder.Address = address;
        }

        AddChannels(builder);
        Masters.ForEach(
            master => builder.AddMaster(master.Address ?? throw new ArgumentException("each of Masters needs an Address."), master.Apply));
        return builder.Configure(options => options with
        {
            SelfAddress = SelfAddress ?? options.SelfAddress,
            HandlerTimeout = HandlerTimeout ?? options.HandlerTimeout,
            TimeSyncPeriod = TimeSyncPeriod == TimeSpan.Zero ? null : TimeSyncPeriod ?? options.TimeSyncPeriod,
        });
    }

    private void AddChannels(OutstationBuilder builder)
    {
        if ((Tls is not null && (Udp is not null || (Tcp ?? Dial) is null)) || (Allow is not null && (Tcp ?? Udp) is null))
        {
            throw new ArgumentException("Tls goes with Tcp or Dial and never with Udp, and Allow goes with Tcp or Udp.");
        }

        var tls = Tls?.Read();
        var allow = Allow is null ? null : new AllowList(Allow.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries));
        if (Tcp is not null)
        {
            builder.ListenTcp(Tcp, new() { Allow = allow, Tls = tls });
        }

        if (Dial is not null)
        {
            builder.DialTcp(Dial, new() { Tls = tls });
        }

        if (Udp is not null)
        {
            builder.ListenUdp(Udp, new() { Allow = allow });
        }
    }
}

internal sealed class TlsSettings
{
    public string? Certificate { get; set; }

    public string? Key { get; set; }

    public string? Password { get; set; }

    public string? Authority { get; set; }

    public string? Pinned { get; set; }

    public TlsOptions Read() =>
        CertificateFile.ReadIdentity(Certificate ?? throw new ArgumentException("Tls needs a Certificate."), Key, Password) with
        {
            Authorities = Authority is null ? [] : CertificateFile.Read(Authority),
            PinnedCertificates = Pinned is null ? [] : CertificateFile.Read(Pinned),
        };
}

internal sealed class MasterSettings
{
    public int? Address { get; set; }

    public string? Name { get; set; }

    public string? RemoteAddress { get; set; }

    public bool? AnswerAny { get; set; }

    public bool? Unsolicited { get; set; }

    public int? EventBuffer { get; set; }

    public int? MaxResponseSize { get; set; }

    public TimeSpan? ConfirmTimeout { get; set; }

    public TimeSpan? SelectTimeout { get; set; }

    public TimeSpan? KeepAlive { get; set; }

    public MasterOptions Apply(MasterOptions options) => options with
    {
        Name = Name ?? options.Name,
        RemoteAddress = RemoteAddress is null ? options.RemoteAddress
            : IPAddress.TryParse(RemoteAddress, out var remote) ? remote
            : throw new ArgumentException($"RemoteAddress is {RemoteAddress}; it must be an IP address."),
        AnswerAny = AnswerAny ?? options.AnswerAny,
        Unsolicited = options.Unsolicited with { Enabled = Unsolicited ?? options.Unsolicited.Enabled },
        Events = EventBuffer is { } capacity ? new() { Capacity = capacity } : options.Events,
        MaxResponseSize = MaxResponseSize ?? options.MaxResponseSize,
        ConfirmTimeout = ConfirmTimeout ?? options.ConfirmTimeout,
        SelectTimeout = SelectTimeout ?? options.SelectTimeout,
        Link = options.Link with { KeepAlive = KeepAlive ?? options.Link.KeepAlive },
    };
}
