namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>The module's three forms of date. Each holds day, month, year of the century, hour, minute and second, in local time.</summary>
internal static class ImeDates
{
    public const int PackedLength = 6;

    public static readonly DateTime Earliest = new(2000, 1, 1);
    public static readonly DateTime Latest = new(2099, 12, 31, 23, 59, 59);

    public static DateTime Clamp(DateTime date) => new(Math.Clamp(date.Ticks, Earliest.Ticks, Latest.Ticks));

    /// <summary>Six BCD octets, as at the start of a record. Null when they are not a date.</summary>
    public static DateTime? FromPacked(ReadOnlySpan<byte> octets)
    {
        Span<int> parts = stackalloc int[PackedLength];
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = FromBcd(octets[i]);
        }

        return FromParts(parts);
    }

    /// <summary>Six words with BCD in the low octet, as in the clock. Null when they are not a date.</summary>
    public static DateTime? FromWords(ushort[] words) => FromParts([.. words.Select(word => FromBcd(word))]);

    /// <summary>Four words of plain binary, 00 day month year 00 hour minute second, as in the failure registers.</summary>
    public static DateTime? FromBinary(ReadOnlySpan<ushort> words) =>
        FromParts([words[0], words[1] >> 8, words[1] & 0xFF, words[2], words[3] >> 8, words[3] & 0xFF]);

    public static ushort[] ToWords(DateTime date)
    {
        Setting.InRange(nameof(date), date, Earliest, Latest);
        int[] parts = [date.Day, date.Month, date.Year % 100, date.Hour, date.Minute, date.Second];
        return [.. parts.Select(part => (ushort)((part / 10 * 16) + (part % 10)))];
    }

    private static int FromBcd(int value) => value > 0x99 || value % 16 > 9 ? -1 : (value / 16 * 10) + (value % 16);

    private static DateTime? FromParts(ReadOnlySpan<int> parts) =>
        parts is [>= 1 and var day, >= 1 and <= 12 and var month, >= 0 and <= 99 and var year, >= 0 and < 24, >= 0 and < 60, >= 0 and < 60]
        && day <= DateTime.DaysInMonth(Earliest.Year + year, month)
            ? new DateTime(Earliest.Year + year, month, day, parts[3], parts[4], parts[5])
            : null;
}
