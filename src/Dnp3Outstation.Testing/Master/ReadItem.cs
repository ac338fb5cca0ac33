using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Testing;

/// <summary>One header of a read: a class, all of a group, or a range of it.</summary>
public sealed record ReadItem
{
    /// <summary>Asks for an object by its numbers.</summary>
    /// <param name="group">The group.</param>
    /// <param name="variation">The variation, or 0 for the outstation's choice.</param>
    /// <param name="range">The first and last index, or null for all.</param>
    /// <exception cref="ArgumentException">A number is out of range.</exception>
    public ReadItem(int group, int variation = 0, (int First, int Last)? range = null)
    {
        Setting.InRange(nameof(group), group, 0, byte.MaxValue);
        Setting.InRange(nameof(variation), variation, 0, byte.MaxValue);
        Setting.InRange("The first index", range?.First ?? 0, 0, ushort.MaxValue);
        Setting.InRange("The last index", range?.Last ?? 0, range?.First ?? 0, ushort.MaxValue);
        Group = group;
        Variation = variation;
        Range = range;
    }

    /// <summary>The group.</summary>
    public int Group { get; }

    /// <summary>The variation, or 0 for the outstation's choice.</summary>
    public int Variation { get; }

    /// <summary>The first and last index, or null for all.</summary>
    public (int First, int Last)? Range { get; }

    /// <summary>Whether it asks for events.</summary>
    public bool IsForEvents => Group == Variations.ClassGroup ? Variation > 1 : PointKind.OfGroup(Group)?.EventGroup == Group;

    /// <summary>Class 0, which is the static values, or the events of class 1, 2 or 3.</summary>
    public static ReadItem OfClass(int number)
    {
        Setting.InRange("The class", number, 0, 3);
        return new(Variations.ClassGroup, number + 1);
    }

    /// <summary>The static values of a type: all of them, or a range.</summary>
    public static ReadItem Of(PointType type, (int First, int Last)? range = null)
    {
        Setting.Defined(nameof(type), type);
        var group = PointKind.Of(type).StaticGroup;
        Setting.Require(group != 0, nameof(type), type, "a type that has static values");
        return new(group, group == Variations.TimeGroup ? 4 : 0, range);
    }

    /// <summary>The object header.</summary>
    public byte[] ToOctets() => [(byte)Group, (byte)Variation, .. QualifierAndRange()];

    private byte[] QualifierAndRange() => Range switch
    {
        // The clock is one object with no index, and is asked for by count.
        null when (Group, Variation) == (Variations.TimeGroup, 1) => [(byte)Qualifier.Count8, 1],
        null => [(byte)Qualifier.All],
        (var first, <= byte.MaxValue and var last) => [(byte)Qualifier.Range8, (byte)first, (byte)last],
        var (first, last) => [(byte)Qualifier.Range16, (byte)first, (byte)(first >> 8), (byte)last, (byte)(last >> 8)],
    };
}
