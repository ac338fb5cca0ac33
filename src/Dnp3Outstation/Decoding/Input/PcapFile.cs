namespace Dnp3Outstation.Decoding.Input;

/// <summary>The classic capture format of tcpdump, with times in microseconds or nanoseconds.</summary>
internal static class PcapFile
{
    private const uint NanosecondMagic = 0xA1B23C4D;

    public static bool Recognises(ReadOnlySpan<byte> head) => head
        is [0xA1, 0xB2, 0xC3, 0xD4, ..] or [0xD4, 0xC3, 0xB2, 0xA1, ..] or [0xA1, 0xB2, 0x3C, 0x4D, ..] or [0x4D, 0x3C, 0xB2, 0xA1, ..];

    public static IEnumerable<Packet> Read(Stream stream)
    {
        var capture = new CaptureStream(stream);
        var file = capture.Read(24);
        capture.IsBigEndian = file[0] == 0xA1;
        var unitsPerSecond = capture.UInt32(file) == NanosecondMagic ? 1_000_000_000 : 1_000_000;
        var linkType = (ushort)capture.UInt32(file.AsSpan(20));
        var record = new byte[16];
        while (capture.TryReadHeader(record))
        {
            var ticks = (capture.UInt32(record) * TimeSpan.TicksPerSecond)
                + (capture.UInt32(record.AsSpan(4)) * TimeSpan.TicksPerSecond / unitsPerSecond);
            yield return capture.NextPacket(linkType, capture.Read(capture.UInt32(record.AsSpan(8))), ticks);
        }
    }
}
