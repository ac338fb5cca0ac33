using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>Reads the present values, the failures and the settings of a module, as readings.</summary>
internal sealed partial class ImePoller(ImeModule module, ImeOptions options, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan SlowInterval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromMinutes(2);

    private readonly NewestRecord _realTime = new(module, ImeLog.RealTime, options.TimeZone);
    private readonly NewestRecord _energy = new(module, ImeLog.Energy, options.TimeZone);
    private readonly HashSet<ImeField> _supplied = [];
    private long? _slowReadAt;
    private bool _hasLiveBlock;
    private bool _clockIsOff;

    /// <summary>The settings at the last poll.</summary>
    public ImeLogSettings? Settings { get; private set; }

    /// <summary>The scale at the last poll.</summary>
    public ImeScale Scale { get; private set; } = new();

    public async Task<List<Reading>> PollAsync(CancellationToken cancellationToken)
    {
        var settings = Settings = await module.ReadSettingsAsync(cancellationToken).ConfigureAwait(false);
        Scale = await options.ReadScaleAsync(module, cancellationToken).ConfigureAwait(false);
        if (_slowReadAt is not { } last || time.GetElapsedTime(last) >= SlowInterval)
        {
            CheckClock(await module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false));
            (_slowReadAt, _hasLiveBlock) = (time.GetTimestamp(), options.LiveBlock);
        }

        var live = _hasLiveBlock ? await module.ReadLiveAsync(Scale, cancellationToken).ConfigureAwait(false) : null;
        _hasLiveBlock = live?.Count > 0;
        var values = _hasLiveBlock ? live! : await ReadNewestAsync(settings, cancellationToken).ConfigureAwait(false);

        // A field that the meter never had is left out, so that it can be derived.
        _supplied.UnionWith(values.Keys);
        return
        [
            .. _supplied.Select(field => ReadingOf(ImeFieldInfo.Of(field).Quantity, values.TryGetValue(field, out var v) ? v : null)),
            .. await ReadFailuresAsync(cancellationToken).ConfigureAwait(false),
            .. ReadingsOf(settings),
            new(ImeQuantities.EraseEnergyLog, false),
            new(ImeQuantities.EraseRealTimeLog, false),
        ];
    }

    public static Reading[] ReadingsOf(ImeLogSettings settings) =>
    [
        new(ImeQuantities.RealTimeInterval, settings.RealTimeInterval.TotalSeconds),
        new(ImeQuantities.RecordType, settings.RecordType),
        new(ImeQuantities.EnergyInterval, settings.EnergyInterval.TotalSeconds),
    ];

    private static Reading ReadingOf(Quantity quantity, double? value) =>
        value is { } known ? new(quantity, known) : Reading.Unavailable(quantity);

    private async Task<IReadOnlyDictionary<ImeField, double>> ReadNewestAsync(ImeLogSettings settings, CancellationToken cancellationToken)
    {
        ImeRecord?[] records = await module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false) is not { } clock ? [] :
        [
            await _realTime.GetAsync(clock, settings.RealTimeInterval, cancellationToken).ConfigureAwait(false),
            await _energy.GetAsync(clock, settings.EnergyInterval, cancellationToken).ConfigureAwait(false),
        ];
        return records.OfType<ImeRecord>().SelectMany(record => record.Counts).ToDictionary(c => c.Key, c => Scale.ToValue(c.Key, c.Value));
    }

    private async Task<Reading[]> ReadFailuresAsync(CancellationToken cancellationToken)
    {
        ImeFailureReport? report = null;
        try
        {
            report = await module.ReadFailuresAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (error.IsFinalRefusal)
        {
            // Firmware up to 2.20 has no failure registers.
        }

        var lastTime = report?.LastTime is { } stamp ? options.TimeZone.ToInstant(stamp, DateTimeOffset.UnixEpoch) : (DateTimeOffset?)null;
        return
        [
            .. ImeQuantities.Failures.Select((quantity, bit) => ReadingOf(quantity, ((int?)report?.Current >> bit) & 1)),
            ReadingOf(ImeQuantities.LastFailure, (int?)report?.Last),
            ReadingOf(ImeQuantities.LastFailureTime, lastTime?.ToUnixTimeSeconds()),
        ];
    }

    // A wrong zone, or daylight-saving dates left from another year, would shift every record's time unnoticed.
    private void CheckClock(DateTime? clock)
    {
        var expected = TimeZoneInfo.ConvertTime(time.GetUtcNow(), options.TimeZone).DateTime;
        (var wasOff, _clockIsOff) = (_clockIsOff, !((clock - expected)?.Duration() <= ClockTolerance));
        if (_clockIsOff && !wasOff)
        {
            LogClockOff(clock?.ToString("s") ?? "no valid date", expected, options.TimeZone.Id);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The IME module's clock reads {Clock}, but it is {Expected:s} in {Zone}. "
        + "Its records carry that clock's time: check the time zone, and write the time from the master")]
    private partial void LogClockOff(string clock, DateTime expected, string zone);
}
