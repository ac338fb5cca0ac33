using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// Modbus RTU frames. A reply is delimited by its own length and CRC rather than by silence, which USB adapters and TCP do not keep.
/// </summary>
internal static class RtuFraming
{
    public const int MaxFrameLength = 260;

    public static byte[] Encode(ModbusRequest request)
    {
        byte[] frame = [request.Unit, .. request.ToPdu(), 0, 0];
        BinaryPrimitives.WriteUInt16LittleEndian(frame.AsSpan(^2), Crc(frame.AsSpan(..^2)));
        return frame;
    }

    /// <summary>Finds the reply behind any noise or frames of other units.</summary>
    public static ReplySearch FindReply(ReadOnlySpan<byte> received, ModbusRequest request)
    {
        var start = 0;
        for (; start + 3 <= received.Length; start++)
        {
            var rest = received[start..];
            var length = rest[0] == request.Unit ? request.ReplyLength(rest[1], rest[2]) : 0;
            if (length == 0)
            {
                continue;
            }

            // Do not look inside a reply that is still arriving: its data could pass for a shorter frame.
            if (rest.Length < 1 + length + 2)
            {
                break;
            }

            var pdu = rest.Slice(1, length);
            if (Crc(rest[..(1 + length)]) == BinaryPrimitives.ReadUInt16LittleEndian(rest[(1 + length)..]) && request.IsAnsweredBy(pdu))
            {
                return new ReplySearch(pdu.ToArray(), start + 1 + length + 2);
            }
        }

        return new ReplySearch(null, start);
    }

    private static ushort Crc(ReadOnlySpan<byte> octets)
    {
        var crc = 0xFFFF;
        foreach (var octet in octets)
        {
            crc ^= octet;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
            }
        }

        return (ushort)crc;
    }
}
