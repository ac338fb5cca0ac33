using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Modbus;

/// <summary>Modbus TCP frames: transaction id, protocol id 0, length, unit, PDU.</summary>
internal static class TcpFraming
{
    private const int PrefixLength = 6;

    // Unit, function, byte count and 255 octets: a little over the standard's 254, for units that choose their own length.
    private const int MaxLength = 258;

    /// <summary>Writes a request's frame, and returns its length.</summary>
    public static int Encode(ModbusRequest request, ushort transaction, Span<byte> frame)
    {
        var length = 1 + request.WritePdu(frame[(PrefixLength + 1)..]);
        BinaryPrimitives.WriteUInt16BigEndian(frame, transaction);
        BinaryPrimitives.WriteInt32BigEndian(frame[2..], length);
        frame[PrefixLength] = request.Unit;
        return PrefixLength + length;
    }

    /// <summary>Finds the reply behind any late replies to earlier transactions.</summary>
    public static ReplySearch FindReply(ReadOnlySpan<byte> received, ModbusRequest request, ushort transaction)
    {
        var start = 0;
        while (received.Length - start >= PrefixLength)
        {
            var frame = received[start..];
            int length = BinaryPrimitives.ReadUInt16BigEndian(frame[4..]);
            if (BinaryPrimitives.ReadUInt16BigEndian(frame[2..]) != 0 || length is < 3 or > MaxLength)
            {
                return new ReplySearch(received.Length, Broken: true);
            }

            if (frame.Length < PrefixLength + length)
            {
                break;
            }

            start += PrefixLength + length;
            if (BinaryPrimitives.ReadUInt16BigEndian(frame) == transaction)
            {
                var pdu = frame.Slice(PrefixLength + 1, length - 1);
                return frame[PrefixLength] == request.Unit && request.IsAnsweredBy(pdu)
                    ? new ReplySearch(start, start - pdu.Length, pdu.Length)
                    : new ReplySearch(start, Broken: true);
            }
        }

        return new ReplySearch(start);
    }
}
