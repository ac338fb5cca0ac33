using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// Modbus RTU frames. A reply is delimited by its own length and CRC rather than by silence, which USB adapters and TCP do not keep.
/// </summary>
internal static class RtuFraming
{
    public const int MaxFrameLength = 260;

    private static readonly ushort[] CrcOfOctet = [.. Enumerable.Range(0, 256).Select(ShiftOut)];

    /// <summary>Writes a request's frame, and returns its length.</summary>
    public static int Encode(ModbusRequest request, Span<byte> frame)
    {
        frame[0] = request.Unit;
        var length = 1 + request.WritePdu(frame[1..]);
        BinaryPrimitives.WriteUInt16LittleEndian(frame[length..], Crc(frame[..length]));
        return length + 2;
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
                return new ReplySearch(start + 1 + length + 2, start + 1, length);
            }
        }

        return new ReplySearch(start);
    }

    private static ushort Crc(ReadOnlySpan<byte> octets)
    {
        var table = CrcOfOctet;
        var crc = 0xFFFF;
        foreach (var octet in octets)
        {
            crc = (crc >> 8) ^ table[(byte)(crc ^ octet)];
        }

        return (ushort)crc;
    }

    private static ushort ShiftOut(int crc)
    {
        for (var bit = 0; bit < 8; bit++)
        {
            crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
        }

        return (ushort)crc;
    }
}
