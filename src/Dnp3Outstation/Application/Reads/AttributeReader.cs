using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Answers reads of device attributes (group 0). A header's indices are attribute sets.</summary>
internal static class AttributeReader
{
    private const int AllAttributes = 254;
    private const int ListOfVariations = 255;

    public static Indications Plan(MasterSession session, in ObjectHeader header, ReadPlan plan)
    {
        // The application's attributes come first, so that they replace ours.
        var sets = AttributeWrites.InForce(session.Station).Concat(BuiltIn(session))
            .DistinctBy(attribute => (attribute.Set << 8) | attribute.Variation)
            .OrderBy(attribute => attribute.Variation)
            .ToLookup(attribute => attribute.Set);
        List<int> asked = header.Qualifier == Qualifier.All ? [.. sets.Select(set => set.Key).Order()] : [];
        for (var n = 0; n < Math.Min(header.Count, 257); n++)
        {
            asked.Add(header.IndexAt(n));
        }

        var (variation, planned) = (header.Variation, plan.Items.Length);
        foreach (var set in asked.Where(sets.Contains))
        {
            if (variation == ListOfVariations)
            {
                // Each variation is followed by its properties, of which bit 0 says that it can be written.
                byte[] list =
                [
                    .. sets[set].Select(attribute => attribute.Variation).SelectMany(number =>
                        new[] { (byte)number, Convert.ToByte(AttributeWrites.IsWritable(session.Station.Options, set, number)) }),
                ];
                Add(plan, variation, set, AttributeValue.Encode(AttributeValue.List, list));
            }

            foreach (var attribute in sets[set].Where(attribute => variation == AllAttributes || attribute.Variation == variation))
            {
                Add(plan, attribute.Variation, set, attribute.Encoded);
            }
        }

        return !asked.TrueForAll(sets.Contains) ? Indications.ParameterError
            : plan.Items.Length == planned ? Indications.ObjectUnknown
            : Indications.None;
    }

    private static void Add(ReadPlan plan, int variation, int set, byte[] value)
    {
        plan.ObjectCount++;
        plan.Add().Encoded = [Variations.AttributeGroup, (byte)variation, (byte)Qualifier.Range8, (byte)set, (byte)set, .. value];
    }

    private static IEnumerable<DeviceAttribute> BuiltIn(MasterSession session)
    {
        // For each type, three variations in a row: whether it has events, its highest index, and its number of points.
        (PointType Type, int First)[] types =
        [
            (PointType.AnalogOutput, 219), (PointType.BinaryOutput, 222), (PointType.Counter, 227),
            (PointType.AnalogInput, 231), (PointType.DoubleBitInput, 234), (PointType.BinaryInput, 237),
        ];
        var station = session.Station;
        foreach (var (type, first) in types)
        {
            var samples = station.Database[type].Samples;
            yield return Supports(first, PointKind.Of(type).EventGroup, type);
            yield return DeviceAttribute.Count(first + 1, samples.Length == 0 ? 0u : samples[^1].Index);
            yield return DeviceAttribute.Count(first + 2, (uint)samples.Length);
        }

        if (session.Security is not null)
        {
            yield return DeviceAttribute.Count(209, 5);
            yield return DeviceAttribute.Count(210, Security.SecurityStatistics.Number);
        }

        yield return DeviceAttribute.Count(216, (uint)station.Options.MaxControlsPerRequest);
        yield return Supports(225, PointKind.Of(PointType.FrozenCounter).EventGroup, PointType.Counter);
        yield return Supports(226, PointKind.Of(PointType.FrozenCounter).StaticGroup, PointType.Counter);
        yield return Supports(230, PointKind.Of(PointType.FrozenAnalog).StaticGroup, PointType.AnalogInput);
        yield return DeviceAttribute.Count(240, (uint)session.Options.MaxResponseSize);
        yield return DeviceAttribute.Count(241, (uint)session.Options.MaxRequestSize);

        DeviceAttribute Supports(int variation, int group, PointType type) => DeviceAttribute.Whole(
            variation,
            station.Database[type].Samples.Length > 0
                && station.Options.Requests.Check(FunctionCode.Read, group, 0, Qualifier.All) == Indications.None ? 1 : 0);
    }
}
