using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Dnp3Outstation.Objects;

/// <summary>Turns samples into objects, as their variation lays them out.</summary>
internal static class ObjectEncoder
{
    /// <summary>Writes samples back to back and returns the octets used. Relative times count from <paramref name="commonTime"/>.</summary>
    public static int Write(Span<byte> output, Variation variation, ReadOnlySpan<Sample> samples, bool wrap, long commonTime = 0) =>
        variation.Format switch
        {
            ValueFormat.PackedBit or ValueFormat.PackedDoubleBit => WritePacked(output, variation.PackedBits, samples),
            ValueFormat.State => Write<StateWriter>(output, variation, samples, wrap, commonTime),
            ValueFormat.DoubleState => Write<DoubleStateWriter>(output, variation, samples, wrap, commonTime),
            ValueFormat.Int16 => Write<Int16Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.Int32 => Write<Int32Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.UInt16 => Write<UInt16Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.UInt32 => Write<UInt32Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.Float32 => Write<Float32Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.Float64 => Write<Float64Writer>(output, variation, samples, wrap, commonTime),
            ValueFormat.None => Write<NoValueWriter>(output, variation, samples, wrap, commonTime),
            _ => throw new ArgumentException($"{variation} is not made from samples.", nameof(variation)),
        };

    /// <summary>Whether the value would go out flagged OVER_RANGE in one of the integer variations.</summary>
    public static bool IsOverRange(Variation variation, double value, bool wrap) => variation.Format switch
    {
        ValueFormat.Int16 => Integers.IsOverRange(value, short.MaxValue, wrap),
        ValueFormat.Int32 => Integers.IsOverRange(value, int.MaxValue, wrap),
        _ => false,
    };

    private static int Write<TValue>(Span<byte> output, Variation variation, ReadOnlySpan<Sample> samples, bool wrap, long commonTime)
        where TValue : struct, IValueWriter
    {
        var size = variation.Size;
        if (size == TValue.Size + 1 && !variation.HasStatus)
        {
            WriteFlagsAndValues<TValue>(output, samples, wrap);
            return samples.Length * size;
        }

        var (flagsAt, valueAt, timeAt) = Offsets(variation);
        if (variation.AssociationSize > 0)
        {
            output[..(samples.Length * size)].Clear();
        }

        foreach (ref readonly var sample in samples)
        {
            var added = TValue.Write(output[valueAt..], sample.Value, wrap);
            if (variation.HasFlags)
            {
                output[flagsAt] = (byte)(sample.Flags | (variation.HasStatus && TValue.Size > 0 ? 0 : added));
            }

            if (variation.HasTime)
            {
                BinaryPrimitives.WriteUInt32LittleEndian(output[timeAt..], (uint)sample.Time.Milliseconds);
                BinaryPrimitives.WriteUInt16LittleEndian(output[(timeAt + 4)..], (ushort)(sample.Time.Milliseconds >> 32));
            }
            else if (variation.HasRelativeTime)
            {
                BinaryPrimitives.WriteUInt16LittleEndian(output[timeAt..], (ushort)(sample.Time.Milliseconds - commonTime));
            }

            output = output[size..];
        }

        return samples.Length * size;
    }

    // Nearly all static data. In a method of its own, the loop keeps everything in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteFlagsAndValues<TValue>(Span<byte> output, ReadOnlySpan<Sample> samples, bool wrap)
        where TValue : struct, IValueWriter
    {
        foreach (ref readonly var sample in samples)
        {
            var target = output[..(TValue.Size + 1)];
            output = output[(TValue.Size + 1)..];
            target[0] = (byte)(TValue.Write(target[1..], sample.Value, wrap) | sample.Flags);
        }
    }

    /// <summary>Where each field lies in an object.</summary>
    public static (int Flags, int Value, int Time) Offsets(Variation variation)
    {
        var valueAt = (variation.HasFlags ? 1 : 0) + variation.AssociationSize;
        return variation.IsReversed
            ? (variation.Size - 1, variation.HasTime ? Variation.TimeSize : 0, 0)
            : (0, valueAt, valueAt + variation.ValueSize);
    }

    private static int WritePacked(Span<byte> output, int bits, ReadOnlySpan<Sample> samples)
    {
        var size = ((samples.Length * bits) + 7) / 8;
        output[..size].Clear();
        for (var n = 0; n < samples.Length; n++)
        {
            output[n * bits / 8] |= (byte)((int)samples[n].Value << (n * bits % 8));
        }

        return size;
    }
}
