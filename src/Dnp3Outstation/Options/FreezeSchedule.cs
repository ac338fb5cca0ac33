namespace Dnp3Outstation.Options;

/// <summary>A schedule of freezes by the outstation's clock. An interval of 15 minutes freezes at :00, :15, :30 and :45.</summary>
public sealed record FreezeSchedule
{
    /// <summary>The time between freezes: whole seconds that divide a day. One hour by default.</summary>
    public TimeSpan Interval { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long after midnight the day's first freeze falls. Zero by default.</summary>
    public TimeSpan Offset { get; init; }

    /// <summary>Whether analog inputs are frozen as well as counters.</summary>
    public bool IncludeAnalogs { get; init; }

    internal void Validate()
    {
        var dividesDay = Interval.Ticks >= TimeSpan.TicksPerSecond && Interval.Ticks % TimeSpan.TicksPerSecond == 0
            && TimeSpan.TicksPerDay % Interval.Ticks == 0;
        Setting.Require(dividesDay, "FreezeSchedule.Interval", Interval, "a whole number of seconds that divides a day");
        Setting.Require(Offset >= TimeSpan.Zero && Offset.Days == 0, "FreezeSchedule.Offset", Offset, "from zero to less than a day");
    }
}
