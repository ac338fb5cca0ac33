using System.Buffers.Binary;
using System.Net.Sockets;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Web.Watching;

namespace Dnp3Outstation.Web.Downloads;

/// <summary>
/// Writes captured traffic as a pcap file. The IP and TCP headers are made up, with the standard ports, so that Wireshark decodes
/// serial and TLS traffic too. Only a master's IPv4 address and port are real.
/// </summary>
internal sealed class Pcap
{
    private const int IpSize = 20;
    private const int TcpSize = 20;
    private const ushort Dnp3Port = 20000;
    private const ushort ModbusPort = 502;
    private const ushort FirstMadeUpPort = 49152;

    // 192.0.2.0/24 is set aside for documentation.
    private static readonly byte[] Gateway = [192, 0, 2, 1];
    private static readonly byte[] UnknownMaster = [192, 0, 2, 2];
    private static readonly byte[] Meter = [192, 0, 2, 3];

    private readonly List<(DateTimeOffset Time, byte[] Packet)> _packets = [];
    private readonly Dictionary<object, (End Ours, End Theirs)> _flows = [];
    private readonly HashSet<int> _masterPorts = [];
    private ushort _transaction;

    public static Reply Of(WatchedOutstation station)
    {
        var pcap = new Pcap();
        foreach (var captured in station.Traffic.Read())
        {
            if (captured.Exchange is { } exchange)
            {
                pcap.Add(captured.Line!, exchange);
            }
            else if (!captured.IsWithheld)
            {
                pcap.Add(captured.Frame);
            }
        }

        return new("application/vnd.tcpdump.pcap", pcap.ToFile()) { FileName = $"outstation-{station.Outstation.Address}.pcap" };
    }

    private static ushort Checksum(ReadOnlySpan<byte> octets, int sum = 0)
    {
        for (var n = 0; n < octets.Length; n++)
        {
            sum += n % 2 == 0 ? octets[n] << 8 : octets[n];
            sum = (sum & 0xFFFF) + (sum >> 16);
        }

        return (ushort)~sum;
    }

    private void Add(TrafficRecord traffic)
    {
        if (!_flows.TryGetValue(traffic.Connection, out var flow))
        {
            flow = (new(Gateway, Dnp3Port), MasterOf(traffic.Connection));
            _flows[traffic.Connection] = flow;
        }

        var (from, to) = traffic.Direction == TrafficDirection.Sent ? flow : (flow.Theirs, flow.Ours);
        Add(traffic.Time, from, to, traffic.Octets.Span);
    }

    // Two connections must not look like one, whose sequence numbers would then run backwards.
    private End MasterOf(Connection connection)
    {
        var peer = connection.RemoteEndPoint;
        var port = peer?.Port ?? FirstMadeUpPort;
        while (!_masterPorts.Add(port))
        {
            port = FirstMadeUpPort + ((port + 1) % (ushort.MaxValue - FirstMadeUpPort));
        }

        return new(peer?.AddressFamily == AddressFamily.InterNetwork ? peer.Address.GetAddressBytes() : UnknownMaster, (ushort)port);
    }

    private void Add(string line, ModbusExchange exchange)
    {
        if (!exchange.WasSent)
        {
            return;
        }

        _flows.TryAdd(line, (new(Gateway, (ushort)(FirstMadeUpPort + _flows.Count)), new(Meter, ModbusPort)));
        var (ours, theirs) = _flows[line];
        _transaction++;
        Add(exchange.Time, ours, theirs, WithHeader(exchange.Request.Span));
        if (!exchange.Reply.IsEmpty)
        {
            Add(exchange.Time + exchange.Duration, theirs, ours, WithHeader(exchange.Reply.Span));
        }

        byte[] WithHeader(ReadOnlySpan<byte> pdu) =>
        [
            (byte)(_transaction >> 8), (byte)_transaction, 0, 0, (byte)((pdu.Length + 1) >> 8), (byte)(pdu.Length + 1), (byte)exchange.Unit,
            .. pdu,
        ];
    }

    private void Add(DateTimeOffset time, End from, End to, ReadOnlySpan<byte> payload)
    {
        const byte TcpProtocol = 6, PushAndAck = 0x18;
        byte[] packet =
        [
            0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, TcpProtocol, 0, 0, .. from.Address, .. to.Address,
            0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, (TcpSize / 4) << 4, PushAndAck, 0xFF, 0xFF, 0, 0, 0, 0,
            .. payload,
        ];
        var tcp = packet.AsSpan(IpSize);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(2), (ushort)packet.Length);
        BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(10), Checksum(packet.AsSpan(0, IpSize)));
        BinaryPrimitives.WriteUInt16BigEndian(tcp, from.Port);
        BinaryPrimitives.WriteUInt16BigEndian(tcp[2..], to.Port);
        BinaryPrimitives.WriteUInt32BigEndian(tcp[4..], from.Sequence);
        BinaryPrimitives.WriteUInt32BigEndian(tcp[8..], to.Sequence);

        // The pseudo-header is the two addresses, which stand just before the segment, the protocol and the length.
        BinaryPrimitives.WriteUInt16BigEndian(tcp[16..], Checksum(packet.AsSpan(12), TcpProtocol + tcp.Length));
        from.Sequence += (uint)payload.Length;
        _packets.Add((time, packet));
    }

    private byte[] ToFile()
    {
        const uint Magic = 0xA1B2C3D4, Version = 0x0004_0002, LargestPacket = 0x4_0000, RawIp = 101;
        using var file = new MemoryStream();
        using var writer = new BinaryWriter(file);
        Array.ForEach([Magic, Version, 0u, 0u, LargestPacket, RawIp], writer.Write);
        foreach (var (time, packet) in _packets.OrderBy(each => each.Time))
        {
            writer.Write((uint)time.ToUnixTimeSeconds());
            writer.Write((uint)(time.UtcTicks % TimeSpan.TicksPerSecond / TimeSpan.TicksPerMicrosecond));
            writer.Write(packet.Length);
            writer.Write(packet.Length);
            writer.Write(packet);
        }

        return file.ToArray();
    }

    private sealed class End(byte[] address, ushort port)
    {
        public byte[] Address => address;

        public ushort Port => port;

        public uint Sequence { get; set; } = 1;
    }
}
