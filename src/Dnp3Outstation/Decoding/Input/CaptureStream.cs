using System.Buffers.Binary;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>A captured packet, from its link-layer header on.</summary>
internal sealed record Packet(Place Place, int LinkType, ReadOnlyMemory<byte> Octets);

/// <summary>What the two capture formats share: records of a stated size, in the byte order of the machine that wrote them.</summary>
internal sealed class CaptureStream(Stream stream)
{
    private const int LargestRecord = 16 << 20;
    private long _packets;

    public bool IsBigEndian { get; set; }

    /// <summary>Fills the header of the next record. False at the end of the file.</summary>
    public bool TryReadHeader(byte[] header)
    {
        var count = stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        return count > 0 && (count == header.Length ? true : throw CutShort());
    }

    public byte[] Read(long size)
    {
        var record = size is >= 0 and <= LargestRecord ? new byte[size] : throw Damaged("a record has an impossible size");
        return size == 0 || TryReadHeader(record) ? record : throw CutShort();
    }

    public ushort UInt16(ReadOnlySpan<byte> octets) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(octets) : BinaryPrimitives.ReadUInt16LittleEndian(octets);

    public uint UInt32(ReadOnlySpan<byte> octets) =>
        IsBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(octets) : BinaryPrimitives.ReadUInt32LittleEndian(octets);

    /// <summary>Numbers a packet as Wireshark does. A time that no calendar holds is left out.</summary>
    public Packet NextPacket(int linkType, ReadOnlyMemory<byte> octets, Int128? ticks)
    {
        var isTime = ticks >= 0 && ticks <= (DateTimeOffset.MaxValue - DateTimeOffset.UnixEpoch).Ticks;
        var time = isTime ? DateTimeOffset.UnixEpoch.AddTicks((long)ticks!.Value) : (DateTimeOffset?)null;
        _packets++;
        return new Packet(new Place(Place.Packet, _packets, time), linkType, octets);
    }

    public InvalidDataException Damaged(string why) => new($"the capture is damaged after packet {_packets}: {why}");

    private InvalidDataException CutShort() => new($"the capture is cut short after packet {_packets}");
}
