using TimeZoneConverter;

namespace Dnp3Outstation.Gateway.Configuration;

internal static partial class Kinds
{
    public static Kind<TimeZoneInfo> Zone =>
        Of("time zone", "a time zone that this machine knows, such as UTC or Europe/Rome", FindZone) with { Show = _ => "" };

    // Windows has its own names for zones, and .NET translates the usual ones only where ICU is loaded.
    private static TimeZoneInfo? FindZone(string text)
    {
        var name = text.Trim();
        var local = OperatingSystem.IsWindows() && TZConvert.TryIanaToWindows(name, out var windows) ? windows : name;
        return TimeZoneInfo.TryFindSystemTimeZoneById(local, out var zone) ? zone : null;
    }
}
