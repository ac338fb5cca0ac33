using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;

namespace Dnp3Outstation.Tool.Decode.Input;

/// <summary>Tells the input's format from its first octets, whatever its name, and reads it as it arrives.</summary>
internal static class TrafficReader
{
    /// <exception cref="InvalidDataException">A capture is damaged. Thrown only when reading comes to the damage.</exception>
    public static async Task<IEnumerable<Chunk>> OpenAsync(Stream input, CancellationToken cancellationToken)
    {
        var pipe = PipeReader.Create(input, new StreamPipeReaderOptions(leaveOpen: true));
        var buffer = (await pipe.ReadAtLeastAsync(4, cancellationToken)).Buffer;
        var head = buffer.ToArray();
        pipe.AdvanceTo(buffer.Start);
        var stream = pipe.AsStream();
        return head switch
        {
            [0x1F, 0x8B, ..] => await OpenAsync(new GZipStream(stream, CompressionMode.Decompress), cancellationToken),
            _ when PcapFile.Recognises(head) => PacketFlows.Read(PcapFile.Read(stream)),
            _ when PcapngFile.Recognises(head) => PacketFlows.Read(new PcapngFile(stream).Read()),
            _ when IsRaw(head) => ReadRaw(stream),
            _ => new HexText().Read(new StreamReader(stream, EncodingWithoutMark(head))),
        };
    }

    // Text has no use for the control character 05, which starts every frame.
    private static bool IsRaw(ReadOnlySpan<byte> head) => head.IndexOf("\x05\x64"u8) >= 0;

    // Hex is ASCII, so the code page of the words around it does not matter.
    private static Encoding EncodingWithoutMark(byte[] head) => head switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    private static IEnumerable<Chunk> ReadRaw(Stream stream)
    {
        var flow = new Flow("raw");
        var buffer = new byte[4096];
        long offset = 0;
        for (int count; (count = stream.Read(buffer)) > 0; offset += count)
        {
            yield return new Chunk(flow, new Place(Place.Offset, offset), buffer[..count]);
        }
    }
}
