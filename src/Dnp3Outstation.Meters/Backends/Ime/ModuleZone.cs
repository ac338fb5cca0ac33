namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>Reads the module's local stamps in its time zone.</summary>
internal static class ModuleZone
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    /// <summary>The zone that the machine names, when .NET could not load it and has fallen back to UTC; otherwise null.</summary>
    public static string? MissingMachineZone() => OperatingSystem.IsWindows() ? null
        : MissingZone(Environment.GetEnvironmentVariable("TZ") ?? new FileInfo("/etc/localtime").LinkTarget ?? "", TimeZoneInfo.Local);

    /// <summary>The name or path that was asked for, if the zone that was loaded for it is a UTC that it does not mean.</summary>
    public static string? MissingZone(string name, TimeZoneInfo loaded)
    {
        var last = name.TrimStart(':').Split('/')[^1];
        var meansUtc = last is "" or "localtime" or "UTC" or "UTC0" or "UCT" or "GMT" or "GMT0" or "Universal" or "Zulu";
        return loaded.Id == TimeZoneInfo.Utc.Id && !meansUtc ? name : null;
    }

    /// <summary>
    /// The instant of a stamp. One in the hour that comes twice is of the first pass, unless that would put it well before the
    /// instant that is known to precede it.
    /// </summary>
    public static DateTimeOffset ToInstant(this TimeZoneInfo zone, DateTime stamp, DateTimeOffset preceding)
    {
        if (!zone.IsAmbiguousTime(stamp))
        {
            return new DateTimeOffset(stamp, zone.GetUtcOffset(stamp));
        }

        var offsets = zone.GetAmbiguousTimeOffsets(stamp);
        var first = new DateTimeOffset(stamp, offsets.Max());
        return preceding - first <= Minute ? first : new DateTimeOffset(stamp, offsets.Min());
    }

    /// <summary>
    /// The last second before the repeated hour that holds a stamp, and the hour's own last second; null outside such an hour.
    /// </summary>
    public static (DateTime Before, DateTime Last)? RepeatedHourOf(this TimeZoneInfo zone, DateTime stamp)
    {
        if (!zone.IsAmbiguousTime(stamp))
        {
            return null;
        }

        var start = stamp.AddSeconds(-stamp.Second);
        var end = start;
        while (zone.IsAmbiguousTime(start - Minute))
        {
            start -= Minute;
        }

        while (zone.IsAmbiguousTime(end))
        {
            end += Minute;
        }

        return (start.AddSeconds(-1), end.AddSeconds(-1));
    }
}
