using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tool.Master;

/// <summary>One header of a read: all of a group, or a range of it.</summary>
internal sealed record ReadItem(byte Group, byte Variation = 0, (int First, int Last)? Range = null)
{
    public bool IsForEvents => Group == Variations.ClassGroup ? Variation > 1 : Response.IsEvent(Group);

    public static ReadItem OfClass(int number) => new(Variations.ClassGroup, (byte)(number + 1));

    public static byte[] Encode(IEnumerable<ReadItem> items) => [.. items.SelectMany(item => item.Encode())];

    private byte[] Encode() => Range switch
    {
        // The clock is one object with no index, and is asked for by count.
        null when (Group, Variation) == (Variations.TimeGroup, 1) => [Group, Variation, (byte)Qualifier.Count8, 1],
        null => [Group, Variation, (byte)Qualifier.All],
        (var first, <= byte.MaxValue and var last) => [Group, Variation, (byte)Qualifier.Range8, (byte)first, (byte)last],
        var (first, last) => [Group, Variation, (byte)Qualifier.Range16, (byte)first, (byte)(first >> 8), (byte)last, (byte)(last >> 8)],
    };
}
