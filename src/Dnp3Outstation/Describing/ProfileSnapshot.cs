using Dnp3Outstation.Application;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Describing;

/// <summary>How one master gets one kind of a point's data. A variation of 0 means that there is no choice.</summary>
internal readonly record struct Reporting(int Variation, int EventVariation, EventClass Class, bool InClass0);

/// <summary>A point with its options in force. <paramref name="Twin"/> is about its frozen value or its command events.</summary>
internal sealed record PointSnapshot(Point Point, PointOptions Options, Reporting Own, Reporting Twin);

/// <summary>What one master sees of an outstation at one moment.</summary>
internal sealed record ProfileSnapshot(int Address, OutstationOptions Options, MasterOptions Master, PointSnapshot[] Points)
{
    /// <summary>Must be called under the outstation's lock.</summary>
    public static ProfileSnapshot Of(MasterSession session)
    {
        var station = session.Station;
        var points = station.Database.Map.Select(point =>
        {
            var options = station.Database[point.Type].OptionsAt(point.Slot);
            var twin = Array.Find(PointKind.All, kind => kind.Owner == point.Type && kind.Type != point.Type);
            return new PointSnapshot(
                point.Handle,
                options,
                ReportingOf(session, PointKind.Of(point.Type), point, options),
                twin is null ? default : ReportingOf(session, twin, point, options));
        });
        var inForce = station.Options with { Requests = station.Options.AcceptedRequests, Attributes = AttributeWrites.InForce(station) };
        return new(station.Address, inForce, session.Options, [.. points]);
    }

    private static Reporting ReportingOf(MasterSession session, PointKind kind, Point point, PointOptions options)
    {
        var master = session.Options;
        var defaults = session.Station.Options.SubsetLevel.Defaults();
        var hasRoom = master.Events.CapacityByType?.GetValueOrDefault(kind.Type, 1) != 0;
        return new(
            FirstGiven(master.DefaultVariation(kind.StaticGroup), defaults.VariationOf(kind, options)),
            FirstGiven(
                session.Classes.VariationOf(kind), master.DefaultVariation(kind.EventGroup), defaults.EventVariationOf(kind, options)),
            hasRoom ? session.Classes.ClassOf(kind, point.Slot, defaults.ClassOf(kind, options)) : EventClass.None,
            session.Station.Options.Class0?.Any(Holds) ?? defaults.IsInClass0(kind, options));

        bool Holds(Class0Range range) => range.Group == kind.StaticGroup && (uint)(point.Index.Value - range.Start.Value) < range.Count;
    }

    private static int FirstGiven(params byte[] variations) => Array.Find(variations, variation => variation != 0);
}
