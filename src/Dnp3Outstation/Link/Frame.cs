using System.Buffers.Binary;

namespace Dnp3Outstation.Link;

internal enum FrameStatus
{
    Good,
    Incomplete,
    BadStart,
    BadHeaderCrc,
    BadLength,
    BadBlockCrc,
}

/// <summary>Reads and writes one FT3 frame.</summary>
internal static class Frame
{
    public const byte Start = 0x05;
    public const int HeaderSize = 10;
    public const int BlockSize = 16;
    public const int MaxDataSize = 250;
    public const int MaxSize = 292;
    private const byte SecondStart = 0x64;
    private const int LengthOfEmpty = 5;

    public static int SizeFor(int dataLength) => HeaderSize + dataLength + ((dataLength + BlockSize - 1) / BlockSize * 2);

    /// <summary>
    /// Reads the frame at the start of the octets. A fault is reported as soon as it shows, so that a frame behind a cut-off one
    /// is not kept waiting.
    /// </summary>
    public static FrameStatus Read(ReadOnlySpan<byte> octets, Span<byte> data, out FrameHeader header, out int dataLength)
    {
        header = default;
        dataLength = 0;
        if ((octets.Length > 0 && octets[0] != Start) || (octets.Length > 1 && octets[1] != SecondStart))
        {
            return FrameStatus.BadStart;
        }

        if (octets.Length < HeaderSize)
        {
            return FrameStatus.Incomplete;
        }

        if (!Crc.IsValid(octets[..HeaderSize]))
        {
            return FrameStatus.BadHeaderCrc;
        }

        if (octets[2] < LengthOfEmpty)
        {
            return FrameStatus.BadLength;
        }

        header = new(octets[3], BinaryPrimitives.ReadUInt16LittleEndian(octets[4..]), BinaryPrimitives.ReadUInt16LittleEndian(octets[6..]));
        dataLength = octets[2] - LengthOfEmpty;
        octets = octets[HeaderSize..];
        for (var done = 0; done < dataLength; done += BlockSize)
        {
            var size = Math.Min(BlockSize, dataLength - done);
            if (octets.Length < size + 2)
            {
                return FrameStatus.Incomplete;
            }

            if (!Crc.IsValid(octets[..(size + 2)]))
            {
                return FrameStatus.BadBlockCrc;
            }

            octets[..size].CopyTo(data[done..]);
            octets = octets[(size + 2)..];
        }

        return FrameStatus.Good;
    }

    public static byte[] ToOctets(FrameHeader header, ReadOnlySpan<byte> data)
    {
        var frame = new byte[SizeFor(data.Length)];
        Write(frame, header, data);
        return frame;
    }

    /// <summary>Writes a frame and returns its size.</summary>
    public static int Write(Span<byte> output, FrameHeader header, ReadOnlySpan<byte> data)
    {
        var size = SizeFor(data.Length);
        output[0] = Start;
        output[1] = SecondStart;
        output[2] = (byte)(LengthOfEmpty + data.Length);
        output[3] = header.Control;
        BinaryPrimitives.WriteUInt16LittleEndian(output[4..], header.Destination);
        BinaryPrimitives.WriteUInt16LittleEndian(output[6..], header.Source);
        BinaryPrimitives.WriteUInt16LittleEndian(output[8..], Crc.Compute(output[..8]));
        output = output[HeaderSize..];
        while (data.Length >= BlockSize && output.Length >= BlockSize + 2)
        {
            var block = data[..BlockSize];
            block.CopyTo(output);
            BinaryPrimitives.WriteUInt16LittleEndian(output[BlockSize..], Crc.OfBlock(block));
            data = data[BlockSize..];
            output = output[(BlockSize + 2)..];
        }

        if (!data.IsEmpty)
        {
            data.CopyTo(output);
            BinaryPrimitives.WriteUInt16LittleEndian(output[data.Length..], Crc.Compute(data));
        }

        return size;
    }
}
