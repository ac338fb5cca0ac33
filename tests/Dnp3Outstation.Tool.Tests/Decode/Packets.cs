using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tool.Tests.Decode;

/// <summary>Packets and capture files, spelt out in hex. The client's port is 50000; checksums are left at zero.</summary>
internal static class Packets
{
    public const string Ethernet = "020000000002 020000000001 0800";

    public static string Tcp(uint sequence, string payload, int flags = 0x08, uint ack = 0, int port = 20000, bool isReply = false) =>
        Ip4(6, $"{(isReply ? $"{port:X4}C350" : $"C350{port:X4}")} {sequence:X8} {ack:X8} 50{flags:X2} FFFF 00000000 {payload}",
            isReply: isReply);

    public static string Udp(string payload) => $"C350 4E20 {Hex.Parse(payload).Length + 8:X4} 0000 {payload}";

    public static string Ip4(int protocol, string payload, int pieces = 0, bool isReply = false) =>
        $"4500 {Hex.Parse(payload).Length + 20:X4} 0007 {pieces:X4} 40{protocol:X2} 0000 "
        + $"{(isReply ? "C0000202 C0000201" : "C0000201 C0000202")} {payload}";

    public static string Ip6(int next, string payload) => $"60000000 {Hex.Parse(payload).Length:X4} {next:X2}40 {1:X32} {2:X32} {payload}";

    /// <summary>A big-endian pcap whose packets are all at 1.5 s.</summary>
    public static byte[] Pcap(int linkType, params string[] packets) => Hex.Parse(
        $"A1B2C3D4 0002 0004 00000000 00000000 0000FFFF {linkType:X8}"
        + string.Concat(packets.Select(packet =>
            $"00000001 {500_000:X8} {Hex.Parse(packet).Length:X8} {Hex.Parse(packet).Length:X8} {packet}")));

    public static byte[] RawIp(params string[] packets) => Pcap(101, packets);

    /// <summary>A big-endian pcapng: a section, an interface that counts milliseconds, a block to skip, and a packet at 1.5 s.</summary>
    public static byte[] Pcapng(string packet) => Hex.Parse(
        Block(0x0A0D0D0A, "1A2B3C4D 0001 0000 FFFFFFFFFFFFFFFF")
        + Block(1, "0065 0000 0000FFFF 0002 0002 6C6F0000 0009 0001 03000000 00000000")
        + Block(4, "00000000") + Block(6, $"00000000 {1500:X16} {Hex.Parse(packet).Length:X8} {Hex.Parse(packet).Length:X8} {packet}"));

    private static string Block(int type, string body)
    {
        var padding = -Hex.Parse(body).Length & 3;
        var size = Hex.Parse(body).Length + padding + 12;
        return $"{type:X8} {size:X8} {body}{new string('0', padding * 2)} {size:X8}";
    }
}
