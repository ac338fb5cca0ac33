using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Link;

/// <summary>The CRC-16 of the FT3 frame, taking 16, 8 or 1 octets a step.</summary>
internal static class Crc
{
    private const int ReflectedPolynomial = 0xA6BC;

    // Row n is the remainder of an octet followed by n zero octets, so the look-ups of one step do not depend on each other.
    private static readonly ushort[] Rows = BuildRows();

    public static ushort Compute(ReadOnlySpan<byte> octets)
    {
        ref var rows = ref MemoryMarshal.GetArrayDataReference(Rows);
        uint remainder = 0;
        for (; octets.Length >= 8; octets = octets[8..])
        {
            remainder = Fold(ref rows, BinaryPrimitives.ReadUInt64LittleEndian(octets) ^ remainder, 0);
        }

        foreach (var octet in octets)
        {
            remainder = (remainder >> 8) ^ Unsafe.Add(ref rows, (byte)(remainder ^ octet));
        }

        return (ushort)~remainder;
    }

    /// <summary>The CRC of a full data block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ushort OfBlock(ReadOnlySpan<byte> block)
    {
        ref var rows = ref MemoryMarshal.GetArrayDataReference(Rows);
        var (first, second) = (BinaryPrimitives.ReadUInt64LittleEndian(block), BinaryPrimitives.ReadUInt64LittleEndian(block[8..]));
        return (ushort)~(Fold(ref rows, first, 8) ^ Fold(ref rows, second, 0));
    }

    /// <summary>Checks a block whose last two octets are its CRC.</summary>
    public static bool IsValid(ReadOnlySpan<byte> block) =>
        (block.Length == Frame.BlockSize + 2 ? OfBlock(block[..^2]) : Compute(block[..^2]))
        == BinaryPrimitives.ReadUInt16LittleEndian(block[^2..]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Fold(ref ushort rows, ulong octets, int octetsAfter)
    {
        ref var last = ref Unsafe.Add(ref rows, octetsAfter * 256);
        return (uint)(Unsafe.Add(ref Unsafe.Add(ref last, 7 * 256), (nuint)(byte)octets)
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 6 * 256), (nuint)(byte)(octets >> 8))
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 5 * 256), (nuint)(byte)(octets >> 16))
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 4 * 256), (nuint)(byte)(octets >> 24))
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 3 * 256), (nuint)(byte)(octets >> 32))
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 2 * 256), (nuint)(byte)(octets >> 40))
            ^ Unsafe.Add(ref Unsafe.Add(ref last, 1 * 256), (nuint)(byte)(octets >> 48))
            ^ Unsafe.Add(ref last, (nuint)(octets >> 56)));
    }

    private static ushort[] BuildRows()
    {
        var rows = new ushort[16 * 256];
        for (var octet = 0; octet < 256; octet++)
        {
            var remainder = octet;
            for (var bit = 0; bit < 8; bit++)
            {
                remainder = (remainder >> 1) ^ ((remainder & 1) * ReflectedPolynomial);
            }

            rows[octet] = (ushort)remainder;
        }

        for (var at = 256; at < rows.Length; at++)
        {
            rows[at] = (ushort)((rows[at - 256] >> 8) ^ rows[(byte)rows[at - 256]]);
        }

        return rows;
    }
}
