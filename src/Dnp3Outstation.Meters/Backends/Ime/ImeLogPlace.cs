using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>A position in a log: how far it has been read. Store its text to resume from there after a restart.</summary>
public sealed record ImeLogPlace
{
    private const string Version = "1";
    private static readonly DateTime BeforeAnyStamp = ImeDates.Earliest.AddSeconds(-1);

    private ImeLogPlace(DateTime stamp)
    {
        Stamp = stamp;
        Lowest = stamp;
        Highest = stamp;
    }

    /// <summary>The position before the oldest record.</summary>
    public static ImeLogPlace Beginning { get; } = new(BeforeAnyStamp);

    /// <summary>The stamp of the last record read, or a second before the first that is wanted.</summary>
    internal DateTime Stamp { get; }

    /// <summary>The instant of the last record read.</summary>
    internal DateTimeOffset Time { get; private init; } = DateTimeOffset.UnixEpoch;

    /// <summary>Tells the last record read from others with its stamp; 0 before the first.</summary>
    internal ulong Fingerprint { get; private init; }

    /// <summary>
    /// How often the stamps went back since they were last at their highest. While this is not 0, the stamps from
    /// <see cref="Lowest"/> to <see cref="Highest"/> are in the log more than once.
    /// </summary>
    internal int StepsBack { get; private init; }

    internal DateTime Lowest { get; private init; }

    internal DateTime Highest { get; private init; }

    internal bool IsAtRecord => Fingerprint != 0;

    /// <summary>The position before the first record of this date or later, by the module's clock.</summary>
    public static ImeLogPlace From(DateTime date)
    {
        var ticks = ImeDates.Clamp(date).Ticks;
        return new(new DateTime(ticks - (ticks % TimeSpan.TicksPerSecond)).AddSeconds(-1));
    }

    /// <summary>Reads what <see cref="ToString"/> wrote.</summary>
    public static bool TryParse(string? text, [NotNullWhen(true)] out ImeLogPlace? place)
    {
        place = text?.Split(' ') is [Version, var stampText, var timeText, var fingerprintText, var stepsText, var lowText, var highText]
            && Date(stampText) is { } stamp && Date(lowText) is { } lowest && Date(highText) is { } highest
            && uint.TryParse(timeText, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds)
            && ulong.TryParse(fingerprintText, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var fingerprint)
            && int.TryParse(stepsText, NumberStyles.None, CultureInfo.InvariantCulture, out var steps)
            ? new(stamp)
            {
                Time = DateTimeOffset.FromUnixTimeSeconds(seconds),
                Fingerprint = fingerprint,
                StepsBack = steps,
                Lowest = lowest,
                Highest = highest,
            }
            : null;
        return place is not null;

        static DateTime? Date(string text) =>
            DateTime.TryParseExact(text, "s", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            && date >= BeforeAnyStamp && date <= ImeDates.Latest ? date : null;
    }

    /// <summary>The position as one line of text, which later versions will still read.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Version} {Stamp:s} {Time.ToUnixTimeSeconds()} {Fingerprint:X16} {StepsBack} {Lowest:s} {Highest:s}");

    /// <summary>The place after the next record of the log.</summary>
    internal ImeLogPlace After(ImeRecord record, TimeZoneInfo zone)
    {
        var next = new ImeLogPlace(record.Stamp) { Time = zone.ToInstant(record.Stamp, Time), Fingerprint = record.Fingerprint };
        return record.Stamp > Highest ? next : next with
        {
            StepsBack = StepsBack + (record.Stamp <= Stamp ? 1 : 0),
            Lowest = record.Stamp < Lowest ? record.Stamp : Lowest,
            Highest = Highest,
        };
    }

    internal ImeLogPlace At(DateTimeOffset time) => this with { Time = time };
}
