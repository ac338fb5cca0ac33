namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The module's two logs.</summary>
public enum ImeLog
{
    /// <summary>Voltages, currents, powers and the like, as chosen by the record type.</summary>
    RealTime,

    /// <summary>The four energies, average power and maximum demand.</summary>
    Energy,
}

/// <summary>What the module logs, and how often.</summary>
/// <param name="RealTimeInterval">The time between real-time records.</param>
/// <param name="RecordType">0 to 3 for a fixed choice of real-time fields, 4 for the fields in the bitmap.</param>
/// <param name="EnergyInterval">The time between energy records.</param>
public sealed record ImeLogSettings(TimeSpan RealTimeInterval, int RecordType, TimeSpan EnergyInterval)
{
    internal const int ChosenFieldsType = 4;

    // In seconds; the module's code for an interval is its position.
    internal static readonly int[] RealTimeIntervals = [2, 5, 10, 30, 60, 120, 300, 600];
    internal static readonly int[] EnergyIntervals = [300, 600, 900];

    /// <summary>The time between the records of one log.</summary>
    public TimeSpan IntervalOf(ImeLog log) => log == ImeLog.Energy ? EnergyInterval : RealTimeInterval;
}
