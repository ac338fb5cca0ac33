using System.Numerics;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Events;

/// <summary>A set of lanes, one bit for each pair of type and class. It enumerates as lane numbers.</summary>
internal record struct LaneSet(ulong Bits)
{
    public const int Count = 36;
    private const ulong FirstClassOfEveryType = 0x2_4924_9249;

    public static LaneSet All => new((1UL << Count) - 1);

    public readonly bool IsEmpty => Bits == 0;

    public int Current { get; private set; }

    public static LaneSet operator |(LaneSet left, LaneSet right) => new(left.Bits | right.Bits);

    public static LaneSet operator &(LaneSet left, LaneSet right) => new(left.Bits & right.Bits);

    public static LaneSet operator -(LaneSet left, LaneSet right) => new(left.Bits & ~right.Bits);

    public static int NumberOf(PointType type, EventClass eventClass) => ((int)type * 3) + (int)eventClass - 1;

    public static LaneSet Only(int number) => new(1UL << number);

    public static LaneSet Of(PointType type) => new(7UL << ((int)type * 3));

    public static LaneSet Of(EventClass eventClass) => new(FirstClassOfEveryType << ((int)eventClass - 1));

    public readonly LaneSet GetEnumerator() => this;

    public bool MoveNext()
    {
        Current = BitOperations.TrailingZeroCount(Bits);
        var found = Bits != 0;
        Bits &= Bits - 1;
        return found;
    }
}
