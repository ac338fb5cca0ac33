using System.Buffers.Binary;
using System.Globalization;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>One control for one output: a CROB, or an analog output block.</summary>
public sealed class Control
{
    private readonly int _index;
    private readonly byte[] _block;

    private Control(int group, int variation, int index, byte[] block, Qualifier? qualifier = null)
    {
        Setting.InRange(nameof(index), index, 0, qualifier == Qualifier.Index8 ? byte.MaxValue : ushort.MaxValue);
        Group = group;
        Variation = variation;
        Qualifier = qualifier ?? (index <= byte.MaxValue ? Qualifier.Index8 : Qualifier.Index16);
        _index = index;
        _block = block;
    }

    /// <summary>12 or 41.</summary>
    public int Group { get; }

    /// <summary>The variation.</summary>
    public int Variation { get; }

    /// <summary>By default 17, or 28 for an index over 255.</summary>
    public Qualifier Qualifier { get; }

    /// <summary>A CROB with a count of 1 and no times.</summary>
    public static Control Binary(int index, ControlCode code) => Binary(index, new Crob(code, 1, 0, 0));

    /// <summary>A CROB with every field given.</summary>
    public static Control Binary(int index, Crob crob)
    {
        var block = new byte[Variations.Get(Variations.RelayBlockGroup, 1).Size];
        block[0] = crob.Code.Value;
        block[1] = crob.Count;
        BinaryPrimitives.WriteUInt32LittleEndian(block.AsSpan(2), crob.OnTime);
        BinaryPrimitives.WriteUInt32LittleEndian(block.AsSpan(6), crob.OffTime);
        return new(Variations.RelayBlockGroup, 1, index, block);
    }

    /// <summary>A set-point. It is never rounded or clamped.</summary>
    /// <param name="index">The output's index.</param>
    /// <param name="value">The number on the wire.</param>
    /// <param name="variation">1 is 32-bit, 2 16-bit, 3 float and 4 double. By default it is the narrowest that holds the value.</param>
    /// <exception cref="ArgumentException">The variation does not hold the value.</exception>
    public static Control Analog(int index, double value, int? variation = null)
    {
        Setting.InRange(nameof(variation), variation ?? 1, 1, 4);
        Setting.Require(double.IsFinite(value), nameof(value), value, "a finite number");
        var number = variation ?? VariationsFor(value)[0];
        Setting.Require(Holds(number, value), nameof(value), value, $"a number that g41v{number} holds exactly");
        var layout = Variations.Get(Variations.AnalogBlockGroup, number);
        var block = new byte[layout.Size];
        ObjectEncoder.Write(block, layout, [new Sample { Value = value }], wrap: false);
        return new(layout.Group, number, index, block);
    }

    /// <summary>The variations of group 41 that hold a number exactly, narrowest first.</summary>
    public static IReadOnlyList<int> VariationsFor(double value) => Array.FindAll([2, 1, 3, 4], number => Holds(number, value));

    /// <summary>The same control under qualifier 17 or 28.</summary>
    public Control With(Qualifier qualifier)
    {
        Setting.Require(qualifier is Qualifier.Index8 or Qualifier.Index16, nameof(qualifier), qualifier, "Index8 or Index16");
        return new(Group, Variation, _index, _block, qualifier);
    }

    /// <summary>The object header and the object, with a status of 0.</summary>
    public byte[] ToOctets() => Qualifier == Qualifier.Index8
        ? [(byte)Group, (byte)Variation, (byte)Qualifier, 1, (byte)_index, .. _block]
        : [(byte)Group, (byte)Variation, (byte)Qualifier, 1, 0, (byte)_index, (byte)(_index >> 8), .. _block];

    // A float holds a fraction if it prints as that fraction, as 0.1 does.
    private static bool Holds(int variation, double number) => double.IsFinite(number) && variation switch
    {
        1 => double.IsInteger(number) && number is >= int.MinValue and <= int.MaxValue,
        2 => double.IsInteger(number) && number is >= short.MinValue and <= short.MaxValue,
        3 => (float)number == number || (!double.IsInteger(number)
            && double.Parse(((float)number).ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) == number),
        _ => true,
    };
}
