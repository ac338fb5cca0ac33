using Microsoft.Extensions.Logging;
using static Dnp3Outstation.Gateway.Configuration.Kinds;

namespace Dnp3Outstation.Gateway.Configuration.Sections;

/// <summary>The <c>log</c> section.</summary>
internal sealed record LogSection(LogLevel Level = LogLevel.Information, LogLevel Traffic = LogLevel.None)
{
    public static LogSection Read(Settings s, LogSection o) => new(
        s.WithMain("level").Get(
            "level",
            o.Level,
            Choice(("error", LogLevel.Error), ("warning", LogLevel.Warning), ("info", LogLevel.Information), ("debug", LogLevel.Debug)),
            "The minimum level that is logged. Connections and controls are `info`."),
        s.Get(
            "trace",
            o.Traffic,
            Choice(("off", LogLevel.None), ("fragments", LogLevel.Debug), ("frames", LogLevel.Trace)),
            "Logs the DNP3 traffic. `fragments` shows it decoded, and `frames` adds each frame's octets."));
}
