using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>Reads the present values, the failures and the settings of a module, as readings.</summary>
/// <remarks>
/// The present values come from the meter's live block. If that gives nothing, they come from the logs' newest records, and the live
/// block is tried again at the next check of the clock, which is made once a minute.
/// </remarks>
internal sealed class ImePoller(ImeModule module, ImeOptions options, ScaleSource scales, TimeProvider time, ILogger logger)
{
    private static readonly TimeSpan SlowInterval = TimeSpan.FromMinutes(1);

    private readonly NewestRecord _realTime = new(module, ImeLog.RealTime, options.TimeZone);
    private readonly NewestRecord _energy = new(module, ImeLog.Energy, options.TimeZone);
    private readonly HashSet<ImeField> _supplied = [];
    private readonly ClockWatch _clock = new(module, options.TimeZone);
    private long? _slowReadAt;
    private bool _hasLiveBlock;

    /// <summary>The settings at the last poll.</summary>
    public ImeLogSettings? Settings { get; private set; }

    /// <summary>The scale at the last poll.</summary>
    public ScaleInUse? Scale { get; private set; }

    public async Task<List<Reading>> PollAsync(CancellationToken cancellationToken)
    {
        Settings = await module.ReadSettingsAsync(cancellationToken).ConfigureAwait(false);
        Scale = await scales.ReadAsync(logger, cancellationToken).ConfigureAwait(false);
        if (_slowReadAt is not { } last || time.GetElapsedTime(last) >= SlowInterval)
        {
            await _clock.CheckAsync(time, logger, cancellationToken).ConfigureAwait(false);
            _slowReadAt = time.GetTimestamp();
            _hasLiveBlock = options.LiveBlock;
        }

        var live = _hasLiveBlock ? await module.ReadLiveAsync(Scale.Scale, cancellationToken).ConfigureAwait(false) : null;
        _hasLiveBlock = live?.Count > 0;
        var values = _hasLiveBlock ? live! : await ReadNewestAsync(Settings, Scale.Scale, cancellationToken).ConfigureAwait(false);

        // A field that the meter never had is left out, so that it can be derived.
        _supplied.UnionWith(values.Keys);
        return
        [
            .. _supplied.Select(field => ReadingOf(ImeFieldInfo.Of(field).Quantity, values.TryGetValue(field, out var v) ? v : null)),
            .. await ReadFailuresAsync(cancellationToken).ConfigureAwait(false),
            .. ReadingsOf(Settings),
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

    private async Task<IReadOnlyDictionary<ImeField, double>> ReadNewestAsync(
        ImeLogSettings settings, ImeScale scale, CancellationToken cancellationToken)
    {
        ImeRecord?[] records = await module.ReadClockIfValidAsync(cancellationToken).ConfigureAwait(false) is not { } clock ? [] :
        [
            await _realTime.GetAsync(clock, settings.RealTimeInterval, cancellationToken).ConfigureAwait(false),
            await _energy.GetAsync(clock, settings.EnergyInterval, cancellationToken).ConfigureAwait(false),
        ];
        var values =
            from record in records.OfType<ImeRecord>()
            from count in record.Counts
            let sign = record.SignOf(count.Key)
            where sign is not null
            select KeyValuePair.Create(count.Key, scale.ToValue(count.Key, count.Value) * sign.Value);
        return values.ToDictionary();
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
}
