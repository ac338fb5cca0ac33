using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Objects;

/// <summary>Writes one format of value. The implementations are structs, so that each gets its own compiled loop.</summary>
internal interface IValueWriter
{
    static abstract int Size { get; }

    /// <summary>Writes the value, and returns the bits that it adds to the flags: its state, or OVER_RANGE.</summary>
    static abstract int Write(Span<byte> output, double value, bool wrap);
}

internal readonly struct NoValueWriter : IValueWriter
{
    public static int Size => 0;

    public static int Write(Span<byte> output, double value, bool wrap) => 0;
}

internal readonly struct StateWriter : IValueWriter
{
    public static int Size => 0;

    public static int Write(Span<byte> output, double value, bool wrap) => value == 0 ? 0 : 0x80;
}

internal readonly struct DoubleStateWriter : IValueWriter
{
    public static int Size => 0;

    public static int Write(Span<byte> output, double value, bool wrap) => (int)value << 6;
}

internal readonly struct Int16Writer : IValueWriter
{
    public static int Size => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> output, double value, bool wrap)
    {
        if (wrap || !Integers.Fits(value, short.MaxValue))
        {
            return Integers.ClampOrWrap(output[..Size], value, short.MaxValue, wrap);
        }

        BinaryPrimitives.WriteInt16LittleEndian(output, (short)Integers.Round(value));
        return 0;
    }
}

internal readonly struct Int32Writer : IValueWriter
{
    public static int Size => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> output, double value, bool wrap)
    {
        if (wrap || !Integers.Fits(value, int.MaxValue))
        {
            return Integers.ClampOrWrap(output[..Size], value, int.MaxValue, wrap);
        }

        BinaryPrimitives.WriteInt32LittleEndian(output, Integers.Round(value));
        return 0;
    }
}

/// <summary>The low half of a counter.</summary>
internal readonly struct UInt16Writer : IValueWriter
{
    public static int Size => 2;

    public static int Write(Span<byte> output, double value, bool wrap)
    {
        BinaryPrimitives.WriteUInt16LittleEndian(output, (ushort)double.ConvertToIntegerNative<long>(value));
        return 0;
    }
}

internal readonly struct UInt32Writer : IValueWriter
{
    public static int Size => 4;

    public static int Write(Span<byte> output, double value, bool wrap)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(output, (uint)double.ConvertToIntegerNative<long>(value));
        return 0;
    }
}

internal readonly struct Float32Writer : IValueWriter
{
    public static int Size => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Write(Span<byte> output, double value, bool wrap)
    {
        var fits = Math.Abs(value) <= float.MaxValue;
        BinaryPrimitives.WriteSingleLittleEndian(output, (float)(fits ? value : Math.Clamp(value, float.MinValue, float.MaxValue)));
        return fits ? 0 : (int)Quality.OverRange;
    }
}

internal readonly struct Float64Writer : IValueWriter
{
    public static int Size => 8;

    public static int Write(Span<byte> output, double value, bool wrap)
    {
        BinaryPrimitives.WriteDoubleLittleEndian(output, value);
        return double.IsFinite(value) ? 0 : (int)Quality.OverRange;
    }
}

internal static class Integers
{
    // The largest double below one half: adding it and truncating rounds halves away from zero, with no error just below them.
    private const double AlmostHalf = 0.49999999999999994;

    /// <summary>Whether the value rounds to a signed integer whose largest value is <paramref name="most"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Fits(double value, int most) => value > -most - 1.5 && value < most + 0.5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Round(double value) => double.ConvertToIntegerNative<int>(value + Math.CopySign(AlmostHalf, value));

    public static bool IsOverRange(double value, int most, bool wrap) => wrap ? !double.IsFinite(value) : !Fits(value, most);

    /// <summary>Fills the output with a value that is not simply rounded, and returns the flags that this adds.</summary>
    public static int ClampOrWrap(Span<byte> output, double value, int most, bool wrap)
    {
        var wraps = wrap && double.IsFinite(value);
        var integer = wraps ? unchecked((int)(long)(value % 4294967296.0)) : double.IsNaN(value) ? 0 : value < 0 ? -most - 1 : most;
        for (var n = 0; n < output.Length; n++)
        {
            output[n] = (byte)(integer >> (8 * n));
        }

        return wraps ? 0 : (int)Quality.OverRange;
    }
}
