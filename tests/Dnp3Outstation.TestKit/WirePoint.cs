using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// One object of a response, for tests about values rather than about octets: it comes from the product's own decoder.
/// A variation without flags counts as online.
/// </summary>
public sealed record WirePoint(int Group, int Variation, int Index, double Value, Quality Quality, Timestamp? Time)
{
    /// <summary>Takes apart the objects that follow a response's header.</summary>
    public static List<WirePoint> Decode(byte[] objects) =>
    [
        .. from item in DecodedFragment.Decode([0xC0, 0x81, 0, 0, .. objects])!.Objects
           where item.Group != Variations.CommonTimeGroup
           let quality = (Quality?)item.Fields.Flags ?? Quality.Online
           select new WirePoint(item.Group, item.Variation, item.Index, item.Value ?? 0, quality, item.Time),
    ];
}
