namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The settings of an <see cref="ImeMeter"/>, and of the bridge that turns its logs into events.</summary>
public sealed record ImeOptions
{
    /// <summary>The zone of the module's clock. The machine's by default, and an error if that cannot be found.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Local;

    /// <summary>
    /// How far back the logs are read on the first run, by the module's clock. 24 hours by default; null reads the whole log.
    /// </summary>
    public TimeSpan? Backfill { get; init; } = TimeSpan.FromHours(24);

    /// <summary>Whether the energy log's records become events. On by default.</summary>
    public bool EnergyLog { get; init; } = true;

    /// <summary>Whether the real-time log's records become events. On by default.</summary>
    public bool RealTimeLog { get; init; } = true;

    /// <summary>Whether a master may erase a log, or change the record type, which erases the real-time log. Off by default.</summary>
    public bool AllowErase { get; init; }

    /// <summary>The time from the start of one reading of the present values to the start of the next. 2 s by default.</summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Whether the meter's live block and ratios are asked for. Turn it off for a meter that does not answer those requests, not even with
    /// an exception. Present values then come from the newest records.
    /// </summary>
    public bool LiveBlock { get; init; } = true;

    /// <summary>The CT ratio times the VT ratio (KTA x KTV). It overrides the meter's ratio registers. With neither, it is 1.</summary>
    public double? Ratio { get; init; }

    /// <summary>The W, var or VA in one count of power. By default it follows from the ratio.</summary>
    public double? PowerUnit { get; init; }

    /// <summary>The Wh or varh in one count of energy. By default it follows from the ratio.</summary>
    public double? EnergyUnit { get; init; }

    /// <summary>Percent in a logged count of harmonic distortion. 1 by default.</summary>
    public double DistortionUnit { get; init; } = 1;

    /// <summary>Wh or varh in a step of the DNP3 counters, which roll over at 2^32. 1 by default.</summary>
    public double CounterUnit { get; init; } = 1;

    internal void Validate()
    {
        const double Least = 1e-6, Most = 1e9;
        _ = TimeZone ?? throw Setting.Refused(nameof(TimeZone), null, "a time zone");
        if (ReferenceEquals(TimeZone, TimeZoneInfo.Local) && ModuleZone.MissingMachineZone() is { } missing)
        {
            throw new ArgumentException($"The machine's time zone, '{PlainText.Escape(missing)}', cannot be found, and the IME module's "
                + "records would be read as UTC. Install tzdata, or name the module's zone, such as Europe/Rome or UTC (ime.timezone).");
        }

        Setting.InRange(nameof(Backfill), Backfill ?? TimeSpan.Zero, TimeSpan.Zero, TimeSpan.FromDays(36_500));
        Setting.InRange(nameof(PollInterval), PollInterval, TimeSpan.FromMilliseconds(100), TimeSpan.FromHours(1));
        Setting.InRange(nameof(Ratio), Ratio ?? 1, 0.1, Most);
        Setting.InRange(nameof(PowerUnit), PowerUnit ?? 1, Least, Most);
        Setting.InRange(nameof(EnergyUnit), EnergyUnit ?? 1, Least, Most);
        Setting.InRange(nameof(DistortionUnit), DistortionUnit, Least, Most);
        Setting.InRange(nameof(CounterUnit), CounterUnit, 0.001, Most);
    }
}
