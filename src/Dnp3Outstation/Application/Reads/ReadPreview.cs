using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Answers a read of one point as for a master, with the same planner and writer, and without touching its session.</summary>
internal static class ReadPreview
{
    private const int LargestObject = 300;

    /// <summary>The header and the object; empty if there is none.</summary>
    public static byte[] Of(MasterSession session, PointKind kind, int index)
    {
        var station = session.Station;
        var table = station.Database[kind.Type];
        if (kind.IsCommand || table.SlotOf(index) is not (>= 0 and var slot))
        {
            return [];
        }

        var group = kind.StaticGroup;
        var asked = (byte)(station.Options.Class0 ?? []).FirstOrDefault(range => range.Holds(group, index)).Variation;
        var variation = asked != 0 ? asked
            : session.Options.DefaultVariation(group) is not 0 and var chosen ? chosen
            : table.Samples[slot].Variation;

        // Planning a delta notes what the master has been offered.
        if (Variations.Find(group, variation) is { IsDelta: true })
        {
            return [];
        }

        var (low, high) = ((byte)index, (byte)(index >> 8));
        var plan = new ReadPlan(session);
        var errors = new ReadPlanner(session, plan, new(session))
            .Plan([group, asked, (byte)Qualifier.Range16, low, high, low, high], station.Clock.Elapsed);
        Span<byte> objects = stackalloc byte[LargestObject];
        var writer = new FragmentWriter(objects);
        new StaticWriter(station.Options, plan).Write(ref writer, ref errors);
        plan.Clear();
        return objects[..writer.Length].ToArray();
    }
}
