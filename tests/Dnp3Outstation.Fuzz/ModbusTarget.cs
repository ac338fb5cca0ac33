using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.TestKit;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>
/// Replies to a Modbus request, in both framings. What is accepted must fit the request, and be the same whether the octets come
/// at once or one by one. The first four octets choose the request.
/// </summary>
internal sealed class ModbusTarget : IFuzzTarget
{
    private const int Raw = 0, WithCrc = 1, WithPrefix = 2;
    private const ushort Transaction = 0x0102;

    private static readonly ModbusFunction[] Functions = Enum.GetValues<ModbusFunction>();
    private static readonly (string Request, string Reply)[] Exchanges =
    [
        ("02 01 10 02", "01 03 04 0001 0002"),
        ("00 01 00 09", "01 01 02 FF 01"),
        ("05 01 10 07", "01 06 0010 0007"),
        ("03 01 00 00", "01 84 02"),
    ];

    private delegate ReplySearch Search(ReadOnlySpan<byte> received);

    public IEnumerable<byte[]> Seeds =>
        from framing in new[] { WithCrc, WithPrefix }
        from exchange in Exchanges
        select (byte[])[.. Hex.Parse(exchange.Request), .. Records.Write(framing, Hex.Parse(exchange.Reply))];

    public void Run(byte[] input)
    {
        if (input.Length < 4)
        {
            return;
        }

        var request = new ModbusRequest(input[1], Functions[input[0] % Functions.Length], input[2], input[3]);
        byte[] received = [.. Records.Read(input, start: 4).SelectMany(record => Frame(record.Tag, record.Body))];
        Check(request, received, octets => RtuFraming.FindReply(octets, request));
        Check(request, received, octets => TcpFraming.FindReply(octets, request, Transaction));
    }

    private static void Check(ModbusRequest request, byte[] received, Search search)
    {
        var whole = search(received);
        Assert.InRange(whole.Consumed, 0, received.Length);

        var last = default(ReplySearch);
        byte[] lastPdu = [];
        for (var (start, end) = (0, 1); end <= received.Length && last is { IsFound: false, Broken: false }; end++)
        {
            last = search(received.AsSpan(start..end));
            lastPdu = last.PduIn(received.AsSpan(start)).ToArray();
            start += last.Consumed;
            Assert.InRange(end - start, 0, 264); // The longest frame: what is held back must fit the line's buffer.
        }

        Assert.Equal(whole.Broken, last.Broken);
        var pdu = whole.PduIn(received).ToArray();
        Assert.Equal(pdu, lastPdu);
        if (!whole.IsFound)
        {
            return;
        }

        Assert.Equal((int)request.Function, pdu[0] & 0x7F);
        if (pdu[0] < 0x80 && !request.IsRead)
        {
            Assert.Equal(request.ToPdu(), pdu);
        }
        else if (pdu[0] < 0x80)
        {
            var asked = (int)request.Function <= 2 ? (request.Operand + 7) / 8 : 2 * request.Operand;
            Assert.Equal(2 + (asked == 0 ? pdu[1] : asked), pdu.Length);
        }
    }

    private static byte[] Frame(int tag, byte[] body) => (tag % 3) switch
    {
        Raw => body,
        WithCrc => [.. body, .. Crc(body)],
        _ => [Transaction >> 8, (byte)(Transaction + (tag / 3)), 0, 0, 0, (byte)body.Length, .. body],
    };

    private static byte[] Crc(byte[] octets)
    {
        var bits = octets.SelectMany(octet => Enumerable.Range(0, 8).Select(bit => (octet >> bit) & 1));
        var crc = bits.Aggregate(0xFFFF, (sum, bit) => (sum & 1) == bit ? sum >> 1 : (sum >> 1) ^ 0xA001);
        return [(byte)crc, (byte)(crc >> 8)];
    }
}
