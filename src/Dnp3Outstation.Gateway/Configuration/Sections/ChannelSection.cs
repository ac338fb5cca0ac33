using System.Globalization;
using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Serial;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>One item of the <c>tcp</c>, <c>dial</c>, <c>udp</c> or <c>serial</c> section.</summary>
/// <param name="Key">Which of those it is.</param>
/// <param name="Address">Its address or path, as given.</param>
/// <param name="Fingerprint">Equal for two channels with the same settings.</param>
/// <param name="Create">Makes the channel, unopened, at an address.</param>
internal sealed record ChannelSection(string Key, string Address, string Fingerprint, Func<string, Channel> Create)
{
    private const string DefaultAddress = "127.0.0.1:20000";
    private const string NameHelp = "What logs and `master.channel` call the channel.";
    private const string LocalHelp = "HOST:PORT. HOST is an address of this machine (IPv6 in brackets), or `*` for all of them.";
    private const string QueueHelp = "The output that may wait for a peer that takes none.";
    private const string FamilyHelp = "Keeps IPv4 masters off a channel on `[::]` or `*`.";

    /// <summary>What is served when no channel is named.</summary>
    public static ChannelSection Default { get; } = new("tcp", DefaultAddress, "", address => new TcpServerChannel(address));

    public static IReadOnlyList<ChannelSection> ReadAll(Settings s) =>
    [
        .. s.Sections("tcp", Default, Tcp, $"Listens for masters. With no channel at all, that is done on {DefaultAddress}."),
        .. s.Sections("dial", Default, Dial, "Connects to a master, and again whenever the connection ends."),
        .. s.Sections("udp", Default, Udp, "Answers datagrams."),
        .. s.Sections("serial", Default, Serial, "Serves a serial line."),
    ];

    /// <summary>The address of one of the copies that <c>count</c> makes. Port 0 stays 0, and takes a free port for each.</summary>
    public string AddressOf(int copy)
    {
        if (copy == 0)
        {
            return Address;
        }

        var (host, port) = Key != "serial"
            ? NetworkAddress.Split(Address)
            : throw new SettingsException("count needs consecutive ports. To share a serial line, give several addresses instead.");
        return port == 0 ? Address
            : port + copy > IPEndPoint.MaxPort ? throw new SettingsException($"count is too large: from {port}, it runs past port 65535.")
            : string.Create(CultureInfo.InvariantCulture, $"{(host.Contains(':') ? $"[{host}]" : host)}:{port + copy}");
    }

    private static ChannelSection Tcp(Settings s, ChannelSection _)
    {
        AdviseOnPort(s);
        var address = s.WithMain("address").Get("address", DefaultAddress, Text, LocalHelp);
        var o = new TcpServerOptions();
        o = o with
        {
            Name = s.Find("name", Text, NameHelp),
            Allow = Allow(s),
            MaxConnections = s.Get("maxConnections", o.MaxConnections, Whole, "The most connections at once."),
            IPv6Only = s.Get("ipv6Only", o.IPv6Only, YesOrNo, FamilyHelp),
        };
        var complete = Connection(s, o);
        s.Make("address", () => NetworkAddress.ParseLocal(address));
        return new("tcp", address, s.Fingerprint, at => new TcpServerChannel(at, complete()));
    }

    private static ChannelSection Dial(Settings s, ChannelSection _)
    {
        AdviseOnPort(s);
        var address = s.WithMain("address").Find("address", Text, "The master's HOST:PORT.") ?? "";
        var o = new TcpClientOptions();
        o = o with
        {
            Name = s.Find("name", Text, NameHelp),
            LocalAddress = s.Find("localAddress", IpAddress, "The address of this machine to dial from."),
            ConnectTimeout = s.Get("connectTimeout", o.ConnectTimeout, Duration, "How long the master has to answer."),
            Backoff = s.Section("backoff", o.Backoff, Backoff, "The waits between attempts."),
        };
        var complete = Connection(s, o);
        s.Require(address.Length > 0, "needs the master's address.");
        return new("dial", address, s.Fingerprint, at => new TcpClientChannel(at, complete()));
    }

    private static ChannelSection Udp(Settings s, ChannelSection _)
    {
        AdviseOnPort(s);
        var address = s.WithMain("address").Get("address", DefaultAddress, Text, LocalHelp);
        var o = new UdpOptions();
        o = o with
        {
            Name = s.Find("name", Text, NameHelp),
            Allow = Allow(s),
            RemoteEndPoint = s.Find("remoteEndPoint", IpEndPoint, "The only peer. Without it, each sender is answered where it sent from."),
            FollowPort = s.Get("followPort", o.FollowPort, YesOrNo, "Once a master has been heard, sends to the port that it last used."),
            MulticastGroup = s.Find("multicastGroup", IpAddress, "A multicast group whose datagrams are read too."),
            MulticastInterface = s.Find("multicastInterface", IpAddress, "This machine's address where an IPv4 group is joined."),
            MaxPeers = s.Get("maxPeers", o.MaxPeers, Whole, "The most senders that are remembered."),
            MaxDatagramOctets = s.Get("maxDatagramOctets", o.MaxDatagramOctets, Whole, "The largest datagram that is sent."),
            IPv6Only = s.Get("ipv6Only", o.IPv6Only, YesOrNo, FamilyHelp),
        };
        s.Make("address", () => NetworkAddress.ParseLocal(address));
        return new("udp", address, s.Fingerprint, at => new UdpChannel(at, o));
    }

    private static ChannelSection Serial(Settings s, ChannelSection _)
    {
        var path = s.WithMain("path").Find("path", Text, "The device, such as /dev/ttyUSB0 or COM3.") ?? "";
        var name = s.Find("name", Text, NameHelp);
        var line = SerialSection.ReadChannel(s, new());
        var o = new LineOptions();
        o = o with
        {
            Name = name,
            MaxQueuedOctets = s.Get("maxQueuedOctets", o.MaxQueuedOctets, Whole, QueueHelp),
            Backoff = s.Section("backoff", o.Backoff, Backoff, "The waits between attempts to reopen a line that has failed."),
        };
        s.Require(path.Length > 0, "needs a serial device: give --serial, or serial.path.");
        return new("serial", path, s.Fingerprint, at => new SerialChannel(at, line, o));
    }

    private static void AdviseOnPort(Settings s) =>
        s.Advise("The host and the port go together in address, as in \"127.0.0.1:20000\".", "port", "host", "ip");

    private static Func<T> Connection<T>(Settings s, T o)
        where T : TcpOptions
    {
        var keepAlive = s.Get("keepAlive", o.KeepAlive, Duration.Or("off"), "The silence after which TCP probes the peer.");
        var queued = s.Get("maxQueuedOctets", o.MaxQueuedOctets, Whole, QueueHelp);
        var tls = TlsSection.Within(s);
        T? complete = null;
        return () => complete ??= o with { KeepAlive = keepAlive ?? TimeSpan.Zero, MaxQueuedOctets = queued, Tls = tls?.Load() };
    }

    private static AllowList? Allow(Settings s)
    {
        // An empty list is refused, rather than taken to allow everyone.
        var entries = s.List("allow", [], Text, "The only addresses and networks that are served, such as 192.0.2.0/24.");
        return s.LayersOf("allow").Count == 0 ? null : s.Make("allow", () => new AllowList(entries));
    }

    private static Backoff Backoff(Settings s, Backoff o) => o with
    {
        First = s.Get("first", o.First, Duration, "The first wait, which then doubles."),
        Longest = s.Get("longest", o.Longest, Duration, "The longest wait."),
    };
}
