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
    private const string NameHelp = "The channel's name, for logs and for `master.channel`.";
    private const string LocalHelp =
        "The local HOST:PORT. HOST is an IP address of this machine (IPv6 in brackets), or `*` for all interfaces.";
    private const string QueueHelp = "The size limit of the send queue, which fills when the peer or the line stops taking data.";
    private const string FamilyHelp = "Accepts only IPv6 on `[::]` or `*`, which otherwise serve IPv4 too.";

    /// <summary>What is served when no channel is named.</summary>
    public static ChannelSection Default { get; } = new("tcp", DefaultAddress, "", address => new TcpServerChannel(address));

    public static IReadOnlyList<ChannelSection> ReadAll(Settings s) =>
    [
        .. s.Sections("tcp", Default, Tcp,
            $"A TCP server channel, which listens for masters. If no channel is configured, there is one on {DefaultAddress}."),
        .. s.Sections("dial", Default, Dial,
            "A TCP client channel, which connects to a master and reconnects whenever the connection ends."),
        .. s.Sections("udp", Default, Udp, "A UDP channel."),
        .. s.Sections("serial", Default, Serial, "A serial channel (RS-232 or RS-485)."),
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
            MaxConnections = s.Get("maxConnections", o.MaxConnections, Whole, "The maximum number of open connections."),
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
            LocalAddress = s.Find("localAddress", IpAddress, "The local IP address to connect from."),
            ConnectTimeout = s.Get("connectTimeout", o.ConnectTimeout, Duration, "The timeout of each connection attempt."),
            Backoff = s.Section("backoff", o.Backoff, Backoff, "The delay between connection attempts."),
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
            RemoteEndPoint = s.Find("remoteEndPoint", IpEndPoint, "Sends only to this IP:PORT, and receives only from its IP address. By "
                + "default, each response goes to the request's sender."),
            FollowPort = s.Get("followPort", o.FollowPort, YesOrNo,
                "Uses the port of `remoteEndPoint` only until a master sends. After that, sends to the master's latest source port."),
            MulticastGroup = s.Find("multicastGroup", IpAddress,
                "A multicast group to join, for masters that send their broadcasts to one."),
            MulticastInterface = s.Find("multicastInterface", IpAddress,
                "The local IP address of the interface on which an IPv4 group is joined."),
            MaxPeers = s.Get("maxPeers", o.MaxPeers, Whole, "The maximum number of senders that the channel tracks."),
            MaxDatagramOctets = s.Get("maxDatagramOctets", o.MaxDatagramOctets, Whole, "The maximum size of a datagram that is sent."),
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
            Backoff = s.Section("backoff", o.Backoff, Backoff, "The delay between attempts to reopen the port after a failure."),
        };
        s.Require(path.Length > 0, "needs a serial device: give --serial, or serial.path.");
        return new("serial", path, s.Fingerprint, at => new SerialChannel(at, line, o));
    }

    private static void AdviseOnPort(Settings s) =>
        s.Advise("The host and the port go together in address, as in \"127.0.0.1:20000\".", "port", "host", "ip");

    private static Func<T> Connection<T>(Settings s, T o)
        where T : TcpOptions
    {
        var keepAlive = s.Get("keepAlive", o.KeepAlive, Duration.Or("off"), "The idle time after which TCP keep-alive probes are sent.");
        var queued = s.Get("maxQueuedOctets", o.MaxQueuedOctets, Whole, QueueHelp);
        var tls = TlsSection.Within(s);
        T? complete = null;
        return () => complete ??= o with { KeepAlive = keepAlive ?? TimeSpan.Zero, MaxQueuedOctets = queued, Tls = tls?.Load() };
    }

    private static AllowList? Allow(Settings s)
    {
        // An empty list is refused, rather than taken to allow everyone.
        var entries = s.List("allow", [], Text,
            "The IP addresses and networks that may connect, such as 192.0.2.0/24. By default, all may.");
        return s.LayersOf("allow").Count == 0 ? null : s.Make("allow", () => new AllowList(entries));
    }

    private static Backoff Backoff(Settings s, Backoff o) => o with
    {
        First = s.Get("first", o.First, Duration, "The first delay. It doubles after each failed attempt."),
        Longest = s.Get("longest", o.Longest, Duration, "The maximum delay."),
    };
}
