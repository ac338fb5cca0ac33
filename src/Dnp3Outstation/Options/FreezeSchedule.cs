using Dnp3Outstation.Link;

namespace Dnp3Outstation.Options;

/// <summary>Freezes that follow the outstation's clock: with an interval of 15 minutes, on the hour and each quarter past.</summary>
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
