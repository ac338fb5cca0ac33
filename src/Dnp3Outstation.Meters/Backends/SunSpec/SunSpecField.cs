using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

internal enum FieldType
{
    Int16,
    UInt16,
    UInt32,
    UInt64,
    Accumulator32,
    Float32,
}

/// <summary>What must be done to a field's value to make it a quantity.</summary>
internal enum FieldRole
{
    Plain,

    /// <summary>Some meters give a current the sign of its power.</summary>
    Magnitude,
    Power,
    PowerFactor,
    Energy,
}

/// <summary>A value in a model. Offsets count from the register after the model's length.</summary>
/// <param name="Quantity">What it is.</param>
/// <param name="Role">How it is converted.</param>
/// <param name="Type">Its registers.</param>
/// <param name="Offset">Where it is.</param>
/// <param name="Scale">Where its power of ten is, if it has one.</param>
internal sealed record SunSpecField(Quantity Quantity, FieldRole Role, FieldType Type, int Offset, int? Scale)
{
    private const int LargestExponent = 10;
    private const double AccumulatorRange = 1L << 32;

    /// <summary>Where a second value is that is added to it: reactive energy is kept by quadrant.</summary>
    public int? Addend { get; init; }

    /// <summary>Where the value is if it is not implemented here: a single-phase device may give only its totals.</summary>
    public int? Fallback { get; init; }

    public int Size => Type switch { FieldType.Int16 or FieldType.UInt16 => 1, FieldType.UInt64 => 4, _ => 2 };

    /// <summary>The offset after the last register that it needs.</summary>
    public int End => Math.Max(Math.Max(Offset, Addend ?? 0) + Size, (Scale ?? 0) + 1);

    /// <summary>The power of ten; null if that is not implemented, out of range or beyond a short model.</summary>
    public int? Exponent(ReadOnlySpan<ushort> block) => Scale is not { } at ? 0
        : at < block.Length && (short)block[at] is >= -LargestExponent and <= LargestExponent and var exponent ? exponent
        : null;

    /// <summary>What an accumulator loses when it wraps.</summary>
    public double? RollOver(int exponent) => Type == FieldType.Accumulator32 ? Scaled(AccumulatorRange, exponent) : null;

    /// <summary>The value in the model's own unit and sign, or NaN if there is none.</summary>
    public double Read(ReadOnlySpan<ushort> block, bool zeroIsCount)
    {
        var raw = Raw(block, Offset);
        raw = double.IsNaN(raw) && Fallback is { } other ? Raw(block, other) : raw;
        raw += Addend is { } second ? Raw(block, second) : 0;
        if (Type == FieldType.Accumulator32)
        {
            // The sum of two quadrants must wrap as one register would.
            raw = raw == 0 && !zeroIsCount ? double.NaN : raw % AccumulatorRange;
        }

        return Exponent(block) is { } exponent ? Scaled(raw, exponent) : double.NaN;
    }

    // Dividing gives the nearest double to 229.1, which multiplying by 0.1 does not.
    private static double Scaled(double raw, int exponent) => exponent < 0 ? raw / Math.Pow(10, -exponent) : raw * Math.Pow(10, exponent);

    private double Raw(ReadOnlySpan<ushort> block, int at)
    {
        if (at + Size > block.Length)
        {
            return double.NaN;
        }

        var bits = 0UL;
        foreach (var register in block.Slice(at, Size))
        {
            bits = (bits << 16) | register;
        }

        return Type switch
        {
            FieldType.Int16 => bits == 0x8000 ? double.NaN : (short)bits,
            FieldType.Float32 => BitConverter.UInt32BitsToSingle((uint)bits) is var real && float.IsFinite(real) ? real : double.NaN,
            _ => bits == ulong.MaxValue >> (64 - (16 * Size)) ? double.NaN : bits,
        };
    }
}
