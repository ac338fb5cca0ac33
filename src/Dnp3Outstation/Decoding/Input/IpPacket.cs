using System.Net;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>An IPv4 or IPv6 packet, or a piece of one.</summary>
internal sealed record IpPacket(IPAddress From, IPAddress To, int Protocol, ReadOnlyMemory<byte> Payload)
{
    private const int HopByHopHeader = 0, RoutingHeader = 43, FragmentHeader = 44, DestinationHeader = 60;

    /// <summary>How many octets at the end were cut off by the capture's snap length.</summary>
    public int Uncaptured { get; init; }

    public uint Id { get; init; }

    public int PieceOffset { get; init; }

    public bool HasMorePieces { get; init; }

    /// <summary>The size of a packet's link-layer header: -1 when it holds no IP, null for an unknown link type.</summary>
    public static int? OffsetIn(Packet packet) => packet.LinkType switch
    {
        0 or 108 => 4,                          // BSD and Windows loopback
        1 => Behind(packet.Octets.Span, 12, 14),   // Ethernet
        12 or 14 or 101 or 228 or 229 => 0,     // raw IP
        113 => Behind(packet.Octets.Span, 14, 16), // Linux "any"
        276 => Behind(packet.Octets.Span, 0, 20),  // Linux "any", version 2
        _ => null,
    };

    public static IpPacket? Parse(ReadOnlyMemory<byte> octets) => octets.Span switch
    {
        [>= 0x45 and <= 0x4F, ..] and { Length: >= 20 } => ParseVersion4(octets),
        [>= 0x60 and <= 0x6F, ..] and { Length: >= 40 } => ParseVersion6(octets),
        _ => null,
    };

    private static int Behind(ReadOnlySpan<byte> frame, int typeAt, int size) => frame.Length < size ? -1 : frame.Slice(typeAt, 2) switch
    {
        [0x08, 0x00] or [0x86, 0xDD] => size,
        [0x81, 0x00] or [0x88, 0xA8] when size < 64 => Behind(frame, size + 2, size + 4), // VLAN tags
        _ => -1,
    };

    private static IpPacket? ParseVersion4(ReadOnlyMemory<byte> octets)
    {
        var span = octets.Span;
        var start = (span[0] & 0x0F) * 4;

        // A sender whose network card does the segmenting captures a length of 0.
        var size = ReadUInt16BigEndian(span[2..]) is > 0 and var stated ? stated : span.Length;
        var end = Math.Min(size, span.Length);
        var pieces = ReadUInt16BigEndian(span[6..]);
        return end < start ? null : new IpPacket(new IPAddress(span[12..16]), new IPAddress(span[16..20]), span[9], octets[start..end])
        {
            Uncaptured = size - end,
            Id = ReadUInt16BigEndian(span[4..]),
            PieceOffset = (pieces & 0x1FFF) * 8,
            HasMorePieces = (pieces & 0x2000) != 0,
        };
    }

    private static IpPacket? ParseVersion6(ReadOnlyMemory<byte> octets)
    {
        var span = octets.Span;
        var size = 40 + ReadUInt16BigEndian(span[4..]);
        var end = Math.Min(size, span.Length);
        var packet = new IpPacket(new(span[8..24]), new(span[24..40]), span[6], octets[40..end]) { Uncaptured = size - end };
        while (packet.Protocol is HopByHopHeader or RoutingHeader or DestinationHeader or FragmentHeader)
        {
            var header = packet.Payload.Span;
            if (packet.Protocol == FragmentHeader && header.Length >= 8)
            {
                return packet with
                {
                    Protocol = header[0],
                    Payload = packet.Payload[8..],
                    Id = ReadUInt32BigEndian(header[4..]),
                    PieceOffset = ReadUInt16BigEndian(header[2..]) & ~7,
                    HasMorePieces = (header[3] & 1) != 0,
                };
            }

            if (header.Length < 8 || header.Length < (header[1] + 1) * 8)
            {
                return null;
            }

            packet = packet with { Protocol = header[0], Payload = packet.Payload[((header[1] + 1) * 8)..] };
        }

        return packet;
    }
}
