using System.Globalization;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>A command as one line for a script. A name comes last, since it may hold spaces.</summary>
internal static class CommandText
{
    public static string? Describe(MeterCommand command) => Words(command) is { } words
        ? PlainText.Escape(words.ToString(CultureInfo.InvariantCulture))
        : null;

    private static FormattableString? Words(MeterCommand command) => command switch
    {
        OutputCommand { Action: OutputAction.LatchOn or OutputAction.LatchOff or OutputAction.Release } c =>
            Line($"{Verb(c.Action)} {c.Quantity}"),
        OutputCommand c =>
            Line($"{Verb(c.Action)} on={c.OnTime.TotalMilliseconds} off={c.OffTime.TotalMilliseconds} count={c.Count} {c.Quantity}"),
        SetpointCommand c => Line($"set {c.Value} {c.Quantity}"),
        ResetCommand c => Line($"reset {c.Kind.ToString().ToLowerInvariant()} {string.Join(' ', c.Quantities)}"),
        SetClockCommand c => Line($"clock {c.Time.UtcDateTime:yyyy-MM-dd'T'HH:mm:ss.fff'Z'}"),
        SetupCommand c => Line($"setup {string.Join(' ', c.Settings.Select(s => FormattableString.Invariant($"{s.Key}={s.Value}")))}"),
        _ => null,
    };

    private static FormattableString Line(FormattableString line) => line;

    private static string Verb(OutputAction action) => action switch
    {
        OutputAction.LatchOn => "latch-on",
        OutputAction.LatchOff => "latch-off",
        OutputAction.PulseOn => "pulse-on",
        OutputAction.PulseOff => "pulse-off",
        _ => action.ToString().ToLowerInvariant(),
    };
}
