using System.Net;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>Turns packets into the octets of each TCP stream and UDP conversation, in the order that they were sent.</summary>
internal sealed class PacketFlows
{
    private const int Tcp = 6, Udp = 17;
    private const int Syn = 0x02, Ack = 0x10;

    private readonly Dictionary<Flow, TcpReassembly> _streams = [];
    private readonly Dictionary<(IPAddress From, IPAddress To, int Protocol, uint Id), SortedList<int, IpPacket>> _pieces = [];
    private readonly List<Chunk> _ready = [];

    public static IEnumerable<Chunk> Read(IEnumerable<Packet> packets)
    {
        var flows = new PacketFlows();
        int? unknownLinkType = null;
        var anyKnown = false;
        foreach (var packet in packets)
        {
            var offset = IpPacket.OffsetIn(packet);
            anyKnown |= offset is not null;
            unknownLinkType = offset is null ? packet.LinkType : unknownLinkType;
            if (offset >= 0 && offset < packet.Octets.Length && IpPacket.Parse(packet.Octets[offset.Value..]) is { } ip)
            {
                flows.Add(ip, packet.Place);
            }

            foreach (var chunk in flows._ready)
            {
                yield return chunk;
            }

            flows._ready.Clear();
        }

        if (!anyKnown && unknownLinkType is not null)
        {
            throw new InvalidDataException(
                $"the capture has link type {unknownLinkType}; Ethernet, loopback, Linux 'any' and raw IP can be read");
        }

        foreach (var stream in flows._streams.Values)
        {
            stream.Flush();
        }

        foreach (var chunk in flows._ready)
        {
            yield return chunk;
        }
    }

    private static Flow FlowOf(string kind, IpPacket ip) => new(
        kind,
        new IPEndPoint(ip.From, ReadUInt16BigEndian(ip.Payload.Span)),
        new IPEndPoint(ip.To, ReadUInt16BigEndian(ip.Payload.Span[2..])));

    private void Add(IpPacket piece, Place place)
    {
        switch (piece.HasMorePieces || piece.PieceOffset > 0 ? Join(piece) : piece)
        {
            case { Protocol: Udp, Payload.Length: > 8 } ip:
                _ready.Add(new Chunk(FlowOf("udp", ip), place, ip.Payload[8..].ToArray()));
                break;
            case { Protocol: Tcp, Payload.Length: >= 20 } ip:
                AddSegment(ip, place);
                break;
        }
    }

    // A full fragment in one datagram is larger than an Ethernet frame, so it arrives in pieces.
    private IpPacket? Join(IpPacket piece)
    {
        var key = (piece.From, piece.To, piece.Protocol, piece.Id);
        if (!_pieces.TryGetValue(key, out var pieces))
        {
            _pieces[key] = pieces = [];
        }

        pieces[piece.PieceOffset] = piece;
        var whole = new List<byte>();
        foreach (var next in pieces.Values.TakeWhile(next => next.PieceOffset == whole.Count))
        {
            whole.AddRange(next.Payload.Span);
            if (!next.HasMorePieces)
            {
                _pieces.Remove(key);
                return next with { Payload = whole.ToArray() };
            }
        }

        return null;
    }

    private void AddSegment(IpPacket ip, Place place)
    {
        var segment = ip.Payload.Span;
        var start = (segment[12] >> 4) * 4;
        if (start < 20 || start > segment.Length)
        {
            return;
        }

        var flow = FlowOf("tcp", ip);
        if ((segment[13] & Ack) != 0 && _streams.TryGetValue(flow with { From = flow.To, To = flow.From }, out var reverse))
        {
            reverse.Acknowledge(ReadUInt32BigEndian(segment[8..]));
        }

        if (!_streams.TryGetValue(flow, out var stream))
        {
            stream = new TcpReassembly(flow, _ready.Add);
            _streams[flow] = stream;
        }

        var sequence = ReadUInt32BigEndian(segment[4..]);
        if ((segment[13] & Syn) != 0)
        {
            sequence++;
            stream.Open(sequence, place);
        }

        stream.Add(sequence, segment[start..].ToArray(), ip.Uncaptured, place);
    }
}
