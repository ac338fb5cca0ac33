using System.Text.Json;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The names of what the module has beyond its fields.</summary>
internal static class ImeQuantities
{
    public static readonly Quantity LastFailure = "ime.last-failure";
    public static readonly Quantity LastFailureTime = "ime.last-failure-time";
    public static readonly Quantity RealTimeInterval = "ime.real-time-interval";
    public static readonly Quantity RecordType = "ime.record-type";
    public static readonly Quantity EnergyInterval = "ime.energy-interval";
    public static readonly Quantity EraseEnergyLog = "ime.erase-energy-log";
    public static readonly Quantity EraseRealTimeLog = "ime.erase-real-time-log";

    /// <summary>A state for each failure, in order of bit: <c>status.failure.phase-sequence</c> and so on.</summary>
    public static IReadOnlyList<Quantity> Failures { get; } =
    [
        .. Enum.GetNames<ImeFailures>().Skip(1).Select(name => "status.failure." + JsonNamingPolicy.KebabCaseLower.ConvertName(name)),
    ];
}
