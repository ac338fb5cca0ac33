using System.Globalization;

namespace Dnp3Outstation.Gateway.Configuration;

/// <summary>Durations as people write them: <c>250ms</c>, <c>1.5 s</c>, <c>1h30min</c>, <c>7 days</c>, <c>00:15:00</c>.</summary>
internal static class DurationText
{
    // Largest first, each with its usual spelling first.
    private static readonly (long Ticks, string[] Names)[] Units =
    [
        (TimeSpan.TicksPerDay, ["d", "day", "days"]),
        (TimeSpan.TicksPerHour, ["h", "hr", "hour", "hours"]),
        (TimeSpan.TicksPerMinute, ["min", "m", "mins", "minute", "minutes"]),
        (TimeSpan.TicksPerSecond, ["s", "sec", "secs", "second", "seconds"]),
        (TimeSpan.TicksPerMillisecond, ["ms", "msec", "millisecond", "milliseconds"]),
        (TimeSpan.TicksPerMicrosecond, ["us", "µs"]),
    ];

    public static string Pattern => @"^(0|\d\d?:\d\d:\d\d(\.\d+)?|(\d*\.?\d+ *[A-Za-zµ]+ *)+)$";

    /// <summary>The duration, or null. A bare number other than 0 is refused, as it could be seconds or milliseconds.</summary>
    public static TimeSpan? Parse(string text)
    {
        if (text is "0" or "")
        {
            return text.Length == 0 ? null : TimeSpan.Zero;
        }

        if (text.Contains(':', StringComparison.Ordinal))
        {
            string[] forms = [@"h\:mm\:ss", @"h\:mm\:ss\.FFFFFFF"];
            return TimeSpan.TryParseExact(text, forms, CultureInfo.InvariantCulture, out var time) ? time : null;
        }

        var ticks = 0.0;
        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            var digits = Take(ref rest, letter => char.IsAsciiDigit(letter) || letter == '.');
            var name = Take(ref rest, char.IsLetter).ToLowerInvariant();
            var unit = Array.Find(Units, unit => unit.Names.Contains(name)).Ticks;
            if (unit == 0 || !double.TryParse(digits, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var count))
            {
                return null;
            }

            ticks += count * unit;
        }

        return ticks < long.MaxValue ? new TimeSpan((long)Math.Round(ticks)) : null;
    }

    public static string Show(TimeSpan duration)
    {
        var (ticks, names) = Units.FirstOrDefault(unit => duration.Ticks % unit.Ticks == 0, Units[^1]);
        return duration == TimeSpan.Zero ? "0" : string.Create(CultureInfo.InvariantCulture, $"{(double)duration.Ticks / ticks}{names[0]}");
    }

    private static string Take(ref ReadOnlySpan<char> text, Func<char, bool> belongs)
    {
        var length = 0;
        while (length < text.Length && belongs(text[length]))
        {
            length++;
        }

        var taken = text[..length].ToString();
        text = text[length..].TrimStart();
        return taken;
    }
}
