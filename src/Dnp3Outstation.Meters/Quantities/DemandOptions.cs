namespace Dnp3Outstation.Meters.Quantities;

/// <summary>The periods of the demands that are derived. Periods end at whole multiples of their length, in UTC.</summary>
public sealed record DemandOptions
{
    /// <summary>The period of power demands, 1 s to 1 day. 15 minutes by default.</summary>
    public TimeSpan Period { get; init; } = TimeSpan.FromMinutes(15);

    /// <summary>How many periods a sliding demand spans, 1 to 60. With 1, the default, it equals the block demand.</summary>
    public int Periods { get; init; } = 1;

    /// <summary>Whether power periods end on a signal from the profile instead of by the clock.</summary>
    public bool ExternalSynchronization { get; init; }

    /// <summary>The period of volt and ampere demands, up to 1 day; 0 makes them follow the present value. 15 minutes by default.</summary>
    public TimeSpan VoltAmperePeriod { get; init; } = TimeSpan.FromMinutes(15);

    internal static DemandOptions Default { get; } = new();

    internal DemandOptions Validated()
    {
        var (shortest, longest) = (TimeSpan.FromSeconds(1), TimeSpan.FromDays(1));
        Setting.InRange("demand.period", Period, shortest, longest);
        Setting.InRange("demand.periods", Periods, 1, 60);
        Setting.InRange("demand.voltAmperePeriod", VoltAmperePeriod == TimeSpan.Zero ? shortest : VoltAmperePeriod, shortest, longest);
        return this;
    }
}
