using System.Numerics;

namespace Dnp3Outstation.Decoding.Input;

/// <summary>Wireshark's capture format: sections, each with its byte order and interfaces.</summary>
internal sealed class PcapngFile(Stream stream)
{
    private const uint SectionHeader = 0x0A0D0D0A, InterfaceDescription = 1, SimplePacket = 3, EnhancedPacket = 6;
    private const int TimeResolutionOption = 9;

    private readonly CaptureStream _capture = new(stream);
    private readonly List<(int LinkType, BigInteger UnitsPerSecond)> _interfaces = [];

    // The block type alone could be blank lines of text, so the byte-order magic is checked when it has arrived.
    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [0x0A, 0x0D, 0x0D, 0x0A, ..] && (head.Length < 12 || head[8..12] is [0x1A, 0x2B, 0x3C, 0x4D] or [0x4D, 0x3C, 0x2B, 0x1A]);

    public IEnumerable<Packet> Read()
    {
        // Every block has a type, a size and at least four octets more: in a section header they tell how to read the size.
        var header = new byte[12];
        while (_capture.TryReadHeader(header))
        {
            var type = _capture.UInt32(header);
            if (type == SectionHeader)
            {
                _capture.IsBigEndian = header[8] == 0x1A;
                _interfaces.Clear();
            }

            byte[] rest = [.. header.AsSpan(8), .. _capture.Read(_capture.UInt32(header.AsSpan(4)) - 12L)];
            if (ReadBlock(type, rest.AsMemory(..^4)) is { } packet)
            {
                yield return packet;
            }
        }
    }

    private Packet? ReadBlock(uint type, ReadOnlyMemory<byte> body)
    {
        var span = body.Span;
        switch (type)
        {
            case InterfaceDescription when span.Length >= 8:
                _interfaces.Add((_capture.UInt16(span), UnitsPerSecond(span[8..])));
                return null;
            case SimplePacket when span.Length >= 4 && _interfaces.Count > 0:
                var captured = (int)Math.Min(_capture.UInt32(span), span.Length - 4);
                return _capture.NextPacket(_interfaces[0].LinkType, body.Slice(4, captured), null);
            case EnhancedPacket when span.Length >= 20 && _capture.UInt32(span) < _interfaces.Count
                && _capture.UInt32(span[12..]) <= span.Length - 20:
                var (linkType, unitsPerSecond) = _interfaces[(int)_capture.UInt32(span)];
                BigInteger units = ((ulong)_capture.UInt32(span[4..]) << 32) | _capture.UInt32(span[8..]);
                var ticks = (Int128)(units * TimeSpan.TicksPerSecond / unitsPerSecond);
                return _capture.NextPacket(linkType, body.Slice(20, (int)_capture.UInt32(span[12..])), ticks);
            case InterfaceDescription or SimplePacket or EnhancedPacket:
                throw _capture.Damaged("a block is too short or names an unknown interface");
            default:
                return null;
        }
    }

    private BigInteger UnitsPerSecond(ReadOnlySpan<byte> options)
    {
        while (options.Length >= 8)
        {
            if (_capture.UInt16(options) == TimeResolutionOption)
            {
                return BigInteger.Pow(options[4] < 0x80 ? 10 : 2, options[4] & 0x7F);
            }

            var padded = (_capture.UInt16(options[2..]) + 3) & ~3;
            options = options[Math.Min(4 + padded, options.Length)..];
        }

        return 1_000_000;
    }
}
