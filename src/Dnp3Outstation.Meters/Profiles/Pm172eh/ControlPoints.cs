using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>What one of the reset points clears.</summary>
internal sealed record Reset(string Name, ResetKind Kind, Func<DataPoint, bool> Clears)
{
    public IEnumerable<DataPoint> Points => DataPoints.All.Where(Clears);

    /// <summary>The points' quantities under every wiring mode, so that none comes back with a change of mode.</summary>
    public IEnumerable<Quantity> Quantities => Points.SelectMany(row => row.Quantities);
}

/// <summary>The binary outputs: resets (Table 3-12), self-check alarms (3-14) and relays (3-26).</summary>
internal static class ControlPoints
{
    public const int LastReset = 21;
    public const int FirstAlarm = 64;
    public const int FirstRelay = 80;

    private static readonly PointOptions Options = new() { Controls = ControlCodes.Any, Variation = 2, Class = EventClass.None };

    /// <summary>What a reset point clears, or null for a reserved one.</summary>
    public static Reset? ResetAt(int index) => index switch
    {
        0 => new("Clear energies", ResetKind.Energy, row => row.Measure == Measure.Energy),
        1 => new("Clear all maximum demands", ResetKind.Demand, IsMaximumDemand),
        2 => new("Clear maximum power demands", ResetKind.Demand, row => IsMaximumDemand(row) && !IsVoltOrAmpere(row)),
        3 => new("Clear maximum volt and ampere demands", ResetKind.Demand, row => IsMaximumDemand(row) && IsVoltOrAmpere(row)),
        12 => new("Clear all pulse counters", ResetKind.Counters, row => row.Measure == Measure.Pulses),
        >= 13 and <= 16 =>
            new($"Clear pulse counter {index - 12}", ResetKind.Counters, row => row.Quantity == Quantity.Pulses(index - 12).Name),
        LastReset => new("Clear the min/max log", ResetKind.Extremes, row => IsMaximumDemand(row) || IsExtreme(row)),
        _ => null,
    };

    public static ControlOperations RefusedAt(int index) => ControlOperations.Trip | ControlOperations.Close | index switch
    {
        <= LastReset => ControlOperations.PulseOff | ControlOperations.LatchOn | ControlOperations.LatchOff,
        < FirstRelay => ControlOperations.PulseOn | ControlOperations.PulseOff | ControlOperations.LatchOn,
        _ => ControlOperations.None,
    };

    public static bool Exists(int index) => index is <= LastReset or (>= FirstAlarm and < FirstRelay + Relays.Count);

    public static void Declare(ProfileMap map)
    {
        for (var index = 0; index <= LastReset; index++)
        {
            map.Add(PointType.BinaryOutput, index, ResetAt(index)?.Name ?? "Reserved", PointSource.Constant(0), Options);
        }

        for (var index = FirstAlarm; index < FirstRelay; index++)
        {
            var alarm = SelfCheck.AlarmAt(index);
            var options = Options with { ShowsIndications = alarm?.Twin ?? Indications.None };
            map.Add(PointType.BinaryOutput, index, alarm?.Name ?? "Reserved", null, options);
        }

        for (var relay = 0; relay < Relays.Count; relay++)
        {
            map.Add(PointType.BinaryOutput, FirstRelay + relay, $"Relay {relay + 1}", null, Options);
        }

        map.Want([.. SelfCheck.Quantities, .. Relays.ForcedLocally, Pm172ehSession.BeingProgrammed]);
    }

    private static bool IsMaximumDemand(DataPoint row) =>
        row.Measure == Measure.ImportPowerFactor || row.Quantity.StartsWith("maximum.demand.", StringComparison.Ordinal);

    private static bool IsExtreme(DataPoint row) => row.Quantity.Split('.')[0] is "minimum" or "maximum";

    private static bool IsVoltOrAmpere(DataPoint row) => row.Measure is Measure.Voltage or Measure.Current;
}
