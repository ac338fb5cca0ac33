using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace Dnp3Outstation.Meters.PointLists.Registers;

/// <summary>Turns registers into values and back. A coil counts as a register that holds 0 or 1.</summary>
internal static class RegisterCodec
{
    private const int Modulus = 10_000;

    /// <summary>The value's own bits, in their order of significance, before any sign or scale.</summary>
    public static ulong BitsOf(RegisterSource source, ReadOnlySpan<ushort> registers) =>
        (Join(source, registers) >> source.FirstBit) & Mask(source.Bits);

    /// <summary>The scaled value; not finite if the registers hold no valid number.</summary>
    public static double Decode(RegisterSource source, ReadOnlySpan<ushort> registers)
    {
        var raw = BitsOf(source, registers);
        var (sign, spare) = (1UL << (source.Bits - 1), 64 - source.Bits);
        return source.Scaling.Apply(source.Encoding switch
        {
            RegisterEncoding.Boolean => raw == 0 ? 0 : 1,
            RegisterEncoding.TwosComplement => (long)(raw << spare) >> spare,
            RegisterEncoding.SignAndMagnitude => raw < sign ? (long)raw : -(long)(raw - sign),
            RegisterEncoding.Float when source.Bits == 32 => FloatDigits.AsWritten(BitConverter.UInt32BitsToSingle((uint)raw)),
            RegisterEncoding.Float => BitConverter.UInt64BitsToDouble(raw),
            RegisterEncoding.FourQuadrantPowerFactor => FromQuadrants(BitConverter.UInt32BitsToSingle((uint)raw)),
            RegisterEncoding.Modulo10000 or RegisterEncoding.SignedModulo10000 => FromModulo(source, raw),
            _ => (double)raw,
        });
    }

    /// <summary>The characters, without the padding at their end. If they are those of the last text, it is that string.</summary>
    public static string DecodeText(RegisterSource source, ReadOnlySpan<ushort> registers, string? last = null)
    {
        Span<byte> octets = stackalloc byte[2 * source.Length];
        for (var i = 0; i < source.Length; i++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(octets[(2 * i)..], InOrder(source, registers[i]));
        }

        Span<char> characters = stackalloc char[octets.Length];
        var length = (Utf8.IsValid(octets) ? Encoding.UTF8 : Encoding.Latin1).GetChars(octets, characters);
        var text = characters[..length].TrimEnd("\0 ");
        return last is not null && text.SequenceEqual(last) ? last : new(text);
    }

    /// <summary>Puts a value into the registers, keeping their other bits. False if it does not fit.</summary>
    public static bool TryEncode(RegisterSource source, double value, Span<ushort> registers)
    {
        if (ToBits(source, source.Scaling.Undo(value)) is not { } bits)
        {
            return false;
        }

        var mask = Mask(source.Bits) << source.FirstBit;
        var all = (Join(source, registers) & ~mask) | ((bits << source.FirstBit) & mask);
        for (var i = 0; i < source.Length; i++)
        {
            registers[Place(source, i)] = InOrder(source, (ushort)(all >> (16 * i)));
        }

        return true;
    }

    private static ulong? ToBits(RegisterSource source, double number)
    {
        var whole = Math.Round(number, MidpointRounding.AwayFromZero);
        var half = Math.ScaleB(1, source.Bits - 1);
        var fitsModulo = Math.Abs(whole) < Math.Pow(Modulus, source.Length);
        return source.Encoding switch
        {
            RegisterEncoding.Float when source.Bits == 32 && float.IsFinite((float)number) =>
                BitConverter.SingleToUInt32Bits((float)number),
            RegisterEncoding.Float when source.Bits == 64 && double.IsFinite(number) => BitConverter.DoubleToUInt64Bits(number),
            RegisterEncoding.Boolean when number is 0 or 1 => (ulong)number,
            RegisterEncoding.Unsigned when whole >= 0 && whole < 2 * half => (ulong)whole,
            RegisterEncoding.TwosComplement when whole >= -half && whole < half => (ulong)(long)whole,
            RegisterEncoding.SignAndMagnitude when Math.Abs(whole) < half => (ulong)Math.Abs(whole) | (whole < 0 ? (ulong)half : 0),
            RegisterEncoding.Modulo10000 when whole >= 0 && fitsModulo => ToModulo(source, (long)whole),
            RegisterEncoding.SignedModulo10000 when fitsModulo => ToModulo(source, (long)whole),
            _ => null,
        };
    }

    private static double FromQuadrants(float held) => Math.Abs(held) switch
    {
        <= 1 => (double)(decimal)held,
        <= 2 => Math.Sign(held) * (double)(2 - (decimal)Math.Abs(held)),
        _ => double.NaN,
    };

    private static double FromModulo(RegisterSource source, ulong raw)
    {
        double value = 0;
        for (var i = source.Length - 1; i >= 0; i--)
        {
            var word = (ushort)(raw >> (16 * i));
            var digits = source.Encoding == RegisterEncoding.Modulo10000 ? word : (int)(short)word;

            // Only the top register may run past four digits; elsewhere that shows a wrong address or word order.
            value = i < source.Length - 1 && Math.Abs(digits) >= Modulus ? double.NaN : (value * Modulus) + digits;
        }

        return value;
    }

    private static ulong ToModulo(RegisterSource source, long value)
    {
        ulong raw = 0;
        for (var i = 0; i < source.Length; i++, value /= Modulus)
        {
            raw |= (ulong)(ushort)(value % Modulus) << (16 * i);
        }

        return raw;
    }

    private static ulong Join(RegisterSource source, ReadOnlySpan<ushort> registers)
    {
        ulong all = 0;
        for (var i = 0; i < source.Length; i++)
        {
            all |= (ulong)InOrder(source, registers[Place(source, i)]) << (16 * i);
        }

        return all;
    }

    // Significance 0 is the lowest sixteen bits.
    private static int Place(RegisterSource source, int significance) =>
        source.Order is WordOrder.LowFirst or WordOrder.LowFirstBytesSwapped ? significance : source.Length - 1 - significance;

    private static ushort InOrder(RegisterSource source, ushort register) =>
        source is { IsInBitTable: false, Order: WordOrder.HighFirstBytesSwapped or WordOrder.LowFirstBytesSwapped }
            ? BinaryPrimitives.ReverseEndianness(register)
            : register;

    private static ulong Mask(int bits) => ulong.MaxValue >> (64 - bits);
}
