namespace Dnp3Outstation.Meters.Backends;

/// <summary>A backend's stall timeout and retry delays.</summary>
public sealed record SupervisionOptions
{
    internal static SupervisionOptions Default { get; } = new();

    /// <summary>
    /// The longest that the backend may go without publishing or, for a <see cref="PolledMeter"/>, that a poll may take.
    /// Null, the default, for no limit.
    /// </summary>
    public TimeSpan? StallTimeout { get; init; }

    /// <summary>How long an outstation waits for the first values before it opens its channels. By default it does not wait.</summary>
    public TimeSpan StartupWait { get; init; }

    /// <summary>The pause after a first failure; it doubles with each further one. 1 s by default.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The longest pause between attempts. 30 s by default.</summary>
    public TimeSpan MaxRetryDelay { get; init; } = TimeSpan.FromSeconds(30);

    internal void Validate()
    {
        var (shortest, longest) = (TimeSpan.FromMilliseconds(1), TimeSpan.FromDays(7));
        Setting.InRange(nameof(StallTimeout), StallTimeout ?? shortest, shortest, longest);
        Setting.InRange(nameof(StartupWait), StartupWait, TimeSpan.Zero, longest);
        Setting.InRange(nameof(RetryDelay), RetryDelay, shortest, longest);
        Setting.InRange(nameof(MaxRetryDelay), MaxRetryDelay, RetryDelay, longest);
    }
}
