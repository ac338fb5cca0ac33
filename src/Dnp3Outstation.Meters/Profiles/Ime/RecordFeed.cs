using Dnp3Outstation.Meters.Backends.Ime;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Ime;

/// <summary>
/// The fields of one log that become events of one type. Each feed has its own place in the log, so an energy record's counters do not
/// wait for room among the analog events.
/// </summary>
/// <param name="Log">The log.</param>
/// <param name="Type">The type of its points.</param>
/// <param name="Key">What the keys of its stored state end with.</param>
/// <param name="Name">What messages call it.</param>
internal sealed record RecordFeed(ImeLog Log, PointType Type, string Key, string Name)
{
    public static RecordFeed Energies { get; } = new(ImeLog.Energy, PointType.Counter, "energy", "Energy log");

    public static RecordFeed Demands { get; } = new(ImeLog.Energy, PointType.AnalogInput, "demand", "Energy log's demands");

    public static RecordFeed RealTime { get; } = new(ImeLog.RealTime, PointType.AnalogInput, "real-time", "RealTime log");

    public static RecordFeed Of(ImeField field) =>
        field <= ImeField.Relays ? RealTime : field < ImeField.ActiveEnergyImport ? Demands : Energies;

    public bool Carries(ImeField field) => ReferenceEquals(Of(field), this);
}
