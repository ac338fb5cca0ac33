using System.Globalization;

namespace Dnp3Outstation.Objects;

/// <summary>A DNP3 time: 48 bits of milliseconds since 1970, and whether the clock that gave it had been set.</summary>
public readonly record struct Timestamp
{
    private const long MaxMilliseconds = (1L << 48) - 1;
    private const long UnsynchronizedBit = 1L << 48;
    private const long LastCalendarMillisecond = 253_402_300_799_999;

    private readonly long _bits;

    /// <summary>Makes a time from its number on the wire.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The time is before 1970, or does not fit 48 bits.</exception>
    public Timestamp(long milliseconds, bool isSynchronized = true)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(milliseconds);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(milliseconds, MaxMilliseconds);
        _bits = milliseconds | (isSynchronized ? 0 : UnsynchronizedBit);
    }

    /// <summary>Milliseconds since the start of 1970.</summary>
    public long Milliseconds => _bits & MaxMilliseconds;

    /// <summary>False when the time came from a clock that had not been set.</summary>
    public bool IsSynchronized => (_bits & UnsynchronizedBit) == 0;

    /// <summary>Takes a date as a synchronised time.</summary>
    public static implicit operator Timestamp(DateTimeOffset time) => new(time.ToUnixTimeMilliseconds());

    /// <summary>The time as UTC. The few times after the year 9999 give that year's last moment.</summary>
    public DateTimeOffset ToDateTimeOffset() => DateTimeOffset.FromUnixTimeMilliseconds(Math.Min(Milliseconds, LastCalendarMillisecond));

    /// <inheritdoc/>
    public override string ToString() => Milliseconds > LastCalendarMillisecond
        ? string.Create(CultureInfo.InvariantCulture, $"{Milliseconds} ms")
        : ToDateTimeOffset().ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    internal static Timestamp Clamped(long milliseconds, bool isSynchronized) =>
        new(Math.Clamp(milliseconds, 0, MaxMilliseconds), isSynchronized);
}
