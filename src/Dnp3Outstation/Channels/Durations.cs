using Dnp3Outstation.Link;

namespace Dnp3Outstation.Channels;

/// <summary>Checks on the durations that channels give to the system's timers.</summary>
internal static class Durations
{
    public static readonly TimeSpan Longest = TimeSpan.FromDays(1);

    public static void Check(TimeSpan value, string name) => Check(value, TimeSpan.FromMilliseconds(1), Longest, name);

    public static void Check(TimeSpan value, TimeSpan least, TimeSpan most, string name) =>
        Setting.Require(value >= least && value <= most, name, value, $"from {least} to {most}");
}
