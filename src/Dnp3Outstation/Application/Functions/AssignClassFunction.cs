using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>
/// Assign class: each class header applies to the point headers behind it, for this master's later events. Points with no class
/// header before them leave all event classes.
/// </summary>
internal static class AssignClassFunction
{
    public static Indications Execute(MasterSession session, ReadOnlySpan<byte> objects)
    {
        var (errors, eventClass) = (Indications.None, EventClass.None);
        HashSet<PointKind> changed = [];
        foreach (var header in new ObjectReader(FunctionCode.AssignClass, objects))
        {
            if (header.Group == Variations.ClassGroup)
            {
                eventClass = (EventClass)(header.Variation - 1);
                continue;
            }

            var kind = PointKind.OfGroup(header.Group)!;
            var table = session.Station.Database[kind.Type];

            // Older devices take an event group, which stands for all its points and may name their variation.
            var namesEvents = header.Group == kind.EventGroup;
            if (namesEvents && header.Variation != 0)
            {
                session.Classes.AssignVariation(kind, header.Variation);
            }

            var points = new PointSelector(table, namesEvents ? new() { Qualifier = Qualifier.All } : header, session.Station.Options);
            while (points.MoveNext())
            {
                for (var slot = points.Current.Start.Value; slot < points.Current.End.Value; slot++)
                {
                    session.Classes.Assign(kind, table, slot, eventClass);
                }
            }

            errors |= points.Errors;
            changed.Add(kind);
        }

        foreach (var kind in changed)
        {
            session.Classes.Save(kind, session.Station.Database[kind.Type]);
        }

        return errors;
    }
}
