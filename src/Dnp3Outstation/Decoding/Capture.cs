using System.IO.Compression;
using System.Text;
using Dnp3Outstation.Decoding.Input;

namespace Dnp3Outstation.Decoding;

/// <summary>Decodes recorded traffic: pcap, pcapng, a log or dump with hex in it, or raw octets. Any of them may be gzipped.</summary>
public static class Capture
{
    /// <summary>Decodes a file. Its format is told from its content.</summary>
    /// <param name="path">The file, which is open while the result is enumerated.</param>
    /// <param name="port">Of a capture, only this TCP or UDP port is read.</param>
    /// <exception cref="InvalidDataException">The capture is damaged. Everything before the damage comes first.</exception>
    public static IEnumerable<Finding> Read(string path, int? port = null)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        foreach (var finding in Read(file, port))
        {
            yield return finding;
        }
    }

    /// <summary>Decodes a stream as it arrives, and leaves it open.</summary>
    /// <param name="input">The recording.</param>
    /// <param name="port">Of a capture, only this TCP or UDP port is read.</param>
    /// <exception cref="InvalidDataException">The capture is damaged. Everything before the damage comes first.</exception>
    public static IEnumerable<Finding> Read(Stream input, int? port = null)
    {
        ArgumentNullException.ThrowIfNull(input);
        Setting.InRange(nameof(port), port ?? 1, 1, ushort.MaxValue);
        return Decode(input, port);
    }

    /// <summary>Decodes hex in any usual notation, such as lines pasted from a log.</summary>
    public static IEnumerable<Finding> Parse(string text) => Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static IEnumerable<Finding> Decode(Stream input, int? port)
    {
        Dictionary<Flow, TrafficDecoder> decoders = [];
        InvalidDataException? damage = null;
        using var chunks = Chunks(input).Where(IsWanted).GetEnumerator();
        while (MoveNext())
        {
            var flow = chunks.Current.Flow;
            if (!decoders.TryGetValue(flow, out var decoder))
            {
                decoder = new TrafficDecoder(flow);
                decoders.Add(flow, decoder);
            }

            foreach (var finding in decoder.Add(chunks.Current))
            {
                yield return finding;
            }
        }

        foreach (var finding in decoders.Values.SelectMany(decoder => decoder.End()))
        {
            yield return finding;
        }

        if (damage is not null)
        {
            throw damage;
        }

        bool IsWanted(Chunk chunk) =>
            port is null || chunk.Flow.From is null || chunk.Flow.From.Port == port || chunk.Flow.To?.Port == port;

        bool MoveNext()
        {
            try
            {
                return chunks.MoveNext();
            }
            catch (InvalidDataException exception)
            {
                damage = exception;
                return false;
            }
        }
    }

    private static IEnumerable<Chunk> Chunks(Stream input)
    {
        var stream = new PeekedStream(input);
        var head = stream.Head;
        return head switch
        {
            [0x1F, 0x8B, ..] => Chunks(new GZipStream(stream, CompressionMode.Decompress)),
            _ when PcapFile.Recognises(head) => PacketFlows.Read(PcapFile.Read(stream)),
            _ when PcapngFile.Recognises(head) => PacketFlows.Read(new PcapngFile(stream).Read()),
            _ when IsRaw(head) => ReadRaw(stream),
            _ => new HexText().Read(new StreamReader(stream, EncodingWithoutMark(head))),
        };
    }

    // Text has no use for the control character 05, which starts every frame.
    private static bool IsRaw(ReadOnlySpan<byte> head) => head.IndexOf("\x05\x64"u8) >= 0;

    // Hex is ASCII, so the code page of the words around it does not matter.
    private static Encoding EncodingWithoutMark(ReadOnlySpan<byte> head) => head switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    private static IEnumerable<Chunk> ReadRaw(Stream stream)
    {
        var buffer = new byte[4096];
        long offset = 0;
        for (var count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            yield return new Chunk(Flow.Raw, new Place(Place.Offset, offset), buffer[..count]);
            offset += count;
        }
    }
}
