namespace Dnp3Outstation.Options;

/// <summary>A set of the numbers from 0 to 255, a bit for each.</summary>
internal readonly record struct OctetSet(UInt128 Low, UInt128 High)
{
    public bool Contains(byte number) => ((number < 128 ? Low : High) & Bit(number)) != UInt128.Zero;

    public OctetSet With(byte number) => number < 128 ? new(Low | Bit(number), High) : new(Low, High | Bit(number));

    private static UInt128 Bit(byte number) => UInt128.One << (number & 127);
}
