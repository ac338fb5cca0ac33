using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>Which point shows each field of a record.</summary>
internal static class ImeLoggedPoints
{
    public static IReadOnlyList<ImeField> Fields { get; } =
        [.. Enum.GetValues<ImeField>().Where(each => each <= ImeField.ReactiveEnergyExport)];

    public static (PointType Type, int Index) PlaceOf(ImeField field) =>
        field < ImeField.ActiveEnergyImport
            ? (PointType.AnalogInput, (int)field) : (PointType.Counter, field - ImeField.ActiveEnergyImport);

    public static Point Find(Outstation outstation, ImeField field)
    {
        var (type, index) = PlaceOf(field);
        return outstation.Points.Find(type, index) ?? throw new InvalidOperationException($"The outstation has no {type} {index}.");
    }
}
