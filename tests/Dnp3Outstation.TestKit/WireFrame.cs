using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>A link frame, built and checked bit by bit from the standard's description. It shares no code with the product.</summary>
public sealed record WireFrame(int Control, int Destination, int Source, byte[] Data)
{
    /// <summary>Takes one whole frame off the front of the octets, asserting its start and CRCs; null if it is not whole yet.</summary>
    public static WireFrame? Take(List<byte> octets)
    {
        if (octets.Count < 10)
        {
            return null;
        }

        var length = octets[2] - 5;
        var size = 10 + length + ((length + 15) / 16 * 2);
        if (octets.Count < size)
        {
            return null;
        }

        byte[] data = [.. octets[10..size].Chunk(18).SelectMany(block => block[..^2])];
        var frame = new WireFrame(octets[3], octets[4] | (octets[5] << 8), octets[6] | (octets[7] << 8), data);
        Assert.Equal(frame.ToOctets(), octets[..size]);
        octets.RemoveRange(0, size);
        return frame;
    }

    public byte[] ToOctets()
    {
        byte[] header =
        [
            0x05, 0x64, (byte)(5 + Data.Length), (byte)Control,
            (byte)Destination, (byte)(Destination >> 8), (byte)Source, (byte)(Source >> 8),
        ];
        return [.. Data.Chunk(16).Prepend(header).SelectMany(WithCrc)];
    }

    public static byte[] WithCrc(byte[] block)
    {
        var crc = 0;
        foreach (var octet in block)
        {
            crc ^= octet;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc & 1) == 0 ? crc >> 1 : (crc >> 1) ^ 0xA6BC;
            }
        }

        return [.. block, (byte)~crc, (byte)(~crc >> 8)];
    }
}
