using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// Warns when the module's clock starts to be out. A wrong zone, or daylight-saving dates left from another year, would shift every
/// record's time unnoticed.
/// </summary>
internal sealed partial class ClockWatch(ImeModule module, TimeZoneInfo zone)
{
    private static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(2);

    private bool _wasOut;

    public async Task<DateTime?> CheckAsync(TimeProvider time, ILogger logger, CancellationToken cancellationToken)
    {
        var clock = await module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false);
        var expected = TimeZoneInfo.ConvertTime(time.GetUtcNow(), zone).DateTime;
        var isOut = clock is null || (clock.Value - expected).Duration() > Tolerance;
        if (isOut && !_wasOut)
        {
            LogClockOut(logger, clock?.ToString("s") ?? "no valid date", expected, zone.Id);
        }

        _wasOut = isOut;
        return clock;
    }

    [LoggerMessage(LogLevel.Warning, "The IME module's clock reads {Clock}, but it is {Expected:s} in {Zone}. Its records carry that "
        + "clock's time: check the time zone and the module's daylight-saving dates, and write the time from the master")]
    private static partial void LogClockOut(ILogger logger, string clock, DateTime expected, string zone);
}
