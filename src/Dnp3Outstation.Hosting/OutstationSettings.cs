using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway.Configuration;
using Dnp3Outstation.Link;
using Dnp3Outstation.Options;
using Microsoft.Extensions.Configuration;
using static Dnp3Outstation.Gateway.Configuration.Kinds;
using static Dnp3Outstation.Hosting.ReleasedForms;

namespace Dnp3Outstation.Hosting;

/// <summary>
/// The section of <c>AddOutstation</c>. Its keys are promised to users. What is left out keeps the profile's or the library's default.
/// </summary>
internal static class OutstationSettings
{
    // These keys have no schema or generated reference. docs/hosting.md describes them.
    private const string NoHelp = "";

    /// <summary>Gives a builder what the section says, or returns its faults.</summary>
    public static IReadOnlyList<string> Apply(
        IConfigurationSection section, string contentRoot, Findings findings, OutstationBuilder builder)
    {
        var node = Normalize(new HostConfiguration(contentRoot, findings).Read(section), findings);
        var apply = Settings.Read<Action<OutstationBuilder>>([node], _ => { }, Read, findings);
        if (findings.Faults.Count == 0)
        {
            apply(builder);
        }

        return findings.Faults;
    }

    private static Action<OutstationBuilder> Read(Settings s, Action<OutstationBuilder> _)
    {
        var address = s.Get("Address", null, Station, NoHelp);
        var addChannels = ReadChannels(s);
        var selfAddress = s.Get("SelfAddress", null, YesOrNo, NoHelp);
        var handlerTimeout = s.Get("HandlerTimeout", null, Interval, NoHelp);
        var timeSync = s.Get("TimeSyncPeriod", null, IntervalOrDays, NoHelp);
        var masters = s.Sections<Master?>("Masters", null, ReadMaster, NoHelp);
        return builder =>
        {
            builder.Address = address;
            addChannels(builder);
            foreach (var master in masters.OfType<Master>())
            {
                builder.AddMaster(master.Address, master.Change);
            }

            builder.Configure(options => options with
            {
                SelfAddress = selfAddress ?? options.SelfAddress,
                HandlerTimeout = handlerTimeout ?? options.HandlerTimeout,
                TimeSyncPeriod = timeSync == TimeSpan.Zero ? null : timeSync ?? options.TimeSyncPeriod,
            });
        };
    }

    private static Action<OutstationBuilder> ReadChannels(Settings s)
    {
        var tcp = ReadAddress(s, "Tcp", NetworkAddress.ParseLocal);
        var dial = ReadAddress(s, "Dial", address => new TcpClientChannel(address));
        var udp = ReadAddress(s, "Udp", NetworkAddress.ParseLocal);
        var allow = s.Find("Allow", Text with { Expected = "one text, with commas between its addresses" }, NoHelp) is { } entries
            ? s.Make("Allow", () => new AllowList(entries.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)))
            : null;
        var readTls = s.Section<Func<TlsOptions>?>("Tls", null, ReadTls, NoHelp);
        s.Require(
            readTls is null || (udp is null && (tcp ?? dial) is not null), "has Tls, which goes with Tcp or Dial and never with Udp.");
        s.Require(allow is null || (tcp ?? udp) is not null, "has Allow, which goes with Tcp or Udp.");
        return builder =>
        {
            var tls = readTls?.Invoke();
            if (tcp is not null)
            {
                builder.ListenTcp(tcp, new() { Allow = allow, Tls = tls });
            }

            if (dial is not null)
            {
                builder.DialTcp(dial, new() { Tls = tls });
            }

            if (udp is not null)
            {
                builder.ListenUdp(udp, new() { Allow = allow });
            }
        };
    }

    private static string? ReadAddress(Settings s, string key, Func<string, object> check) =>
        s.Find(key, Text with { Expected = "one HOST:PORT" }, NoHelp) is { } text && s.Make(key, () => check(text)) is not null
            ? text
            : null;

    private static Func<TlsOptions> ReadTls(Settings s, Func<TlsOptions>? _)
    {
        var certificate = s.Find("Certificate", ContentPath, NoHelp);
        var key = s.Find("Key", ContentPath, NoHelp);
        var password = s.Find("Password", Text, NoHelp);
        var authority = s.Find("Authority", ContentPath, NoHelp);
        var pinned = s.Find("Pinned", ContentPath, NoHelp);
        var lists = s.Find("RevocationList", ContentPath, NoHelp);
        var refusesWeak = s.Get("RefuseWeakCertificates", false, YesOrNo, NoHelp);
        s.Require(certificate is not null, "needs a Certificate.");
        return () => CertificateFile.ReadIdentity(certificate!, key, password) with
        {
            Authorities = authority is null ? [] : CertificateFile.Read(authority),
            PinnedCertificates = pinned is null ? [] : CertificateFile.Read(pinned),
            RevocationLists = lists is null ? [] : CertificateFile.ReadRevocationLists(lists),
            RefuseWeakCertificates = refusesWeak,
        };
    }

    private static Master ReadMaster(Settings s, Master? _)
    {
        var address = s.Get("Address", null, Station, NoHelp);
        var change = s.Defer(new MasterOptions(), ReadMasterOptions);
        s.Require(address is not null, "needs an Address.");
        return new(address.GetValueOrDefault(), change);
    }

    private static MasterOptions ReadMasterOptions(Settings s, MasterOptions o) => o with
    {
        Name = s.Find("Name", Text, NoHelp) ?? o.Name,
        RemoteAddress = s.Find("RemoteAddress", PeerAddress, NoHelp) ?? o.RemoteAddress,
        AnswerAny = s.Get("AnswerAny", o.AnswerAny, YesOrNo, NoHelp),
        Unsolicited = o.Unsolicited with { Enabled = s.Get("Unsolicited", o.Unsolicited.Enabled, YesOrNo, NoHelp) },
        Events = s.Get("EventBuffer", null, Whole, NoHelp) is { } capacity ? new() { Capacity = capacity } : o.Events,
        MaxResponseSize = s.Get("MaxResponseSize", o.MaxResponseSize, Whole, NoHelp),
        ConfirmTimeout = s.Get("ConfirmTimeout", o.ConfirmTimeout, Interval, NoHelp),
        SelectTimeout = s.Get("SelectTimeout", o.SelectTimeout, Interval, NoHelp),
        Link = o.Link with { KeepAlive = s.Get("KeepAlive", o.Link.KeepAlive, Interval, NoHelp) },
    };

    private sealed record Master(LinkAddress Address, Func<MasterOptions, MasterOptions> Change);
}
