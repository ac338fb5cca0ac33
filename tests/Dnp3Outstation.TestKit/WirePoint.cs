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
        .. from header in DecodedFragment.Decode([0xC0, 0x81, 0, 0, .. objects])!.Headers
           where header.Group != Variations.CommonTimeGroup
           from item in header.Objects
           let quality = (Quality?)item.Fields.Flags ?? Quality.Online
           select new WirePoint(header.Group, header.Variation, item.Index, item.Fields.Value ?? 0, quality, item.Fields.Time),
    ];
}
