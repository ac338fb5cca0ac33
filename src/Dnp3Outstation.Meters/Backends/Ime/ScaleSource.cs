using Dnp3Outstation.Meters.Modbus;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.Ime;

internal enum RatioOrigin
{
    Setting,
    Meter,

    /// <summary>The meter is not asked, and gave this ratio in an earlier run.</summary>
    Store,

    /// <summary>The meter has never given one.</summary>
    Assumption,
}

/// <summary>The scale in use, and where its ratio comes from.</summary>
internal sealed record ScaleInUse(ImeScale Scale, RatioOrigin Origin);

/// <summary>Decides what a count is worth, and logs it whenever that changes.</summary>
/// <remarks>
/// Each read chooses the first <see cref="RatioOrigin"/> that applies: the setting, the meter, the store, or the assumption of 1. The
/// store counts only if the meter is not asked. A meter that has ever given its ratios never leads to the assumption: its refusal throws.
/// </remarks>
internal sealed partial class ScaleSource(ImeModule module, ImeOptions options)
{
    private const int RefusalsBeforeAssuming = 4;
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(200);

    private volatile ImeScale? _stored;
    private volatile ScaleInUse? _last;

    /// <summary>Says that the meter gave this ratio in an earlier run, so 1 must never be assumed.</summary>
    public void Remember(double ratio) => _stored = new ImeScale(ratio);

    /// <summary>The scale of a ratio, under whatever the options override.</summary>
    public ImeScale ScaleOf(double ratio)
    {
        var scale = new ImeScale(ratio);
        return scale with
        {
            PowerUnit = options.PowerUnit ?? scale.PowerUnit,
            EnergyUnit = options.EnergyUnit ?? scale.EnergyUnit,
            DistortionUnit = options.DistortionUnit,
        };
    }

    public async Task<ScaleInUse> ReadAsync(ILogger logger, CancellationToken cancellationToken)
    {
        var read = options is { Ratio: null, LiveBlock: true } ? await AskMeterAsync(cancellationToken).ConfigureAwait(false) : null;
        var now = (options.Ratio, read, _stored) switch
        {
            ({ } ratio, _, _) => new ScaleInUse(ScaleOf(ratio), RatioOrigin.Setting),
            (_, not null, _) => new ScaleInUse(ScaleOf(read.Ratio), RatioOrigin.Meter),
            (_, _, null) => new ScaleInUse(ScaleOf(1), RatioOrigin.Assumption),
            (_, _, { } stored) when !options.LiveBlock => new ScaleInUse(ScaleOf(stored.Ratio), RatioOrigin.Store),
            _ => throw new ModbusException(ModbusFailure.BadValue, $"IME module at unit {module.Unit.Id}: the meter gave its transformer "
                + "ratios in an earlier run, and refuses them. If it has been replaced by one without them, give the ratio as a setting"),
        };
        if (now != _last)
        {
            Report(logger, now.Scale, now.Origin);
        }

        _last = now;
        return now;
    }

    private static void Report(ILogger logger, ImeScale scale, RatioOrigin origin)
    {
        if (origin == RatioOrigin.Assumption)
        {
            LogAssumed(logger, scale.PowerUnit, scale.EnergyUnit);
            return;
        }

        var source = origin == RatioOrigin.Meter ? "the meter" : origin == RatioOrigin.Store ? "the store" : "the settings";
        LogScale(logger, scale.Ratio, source, scale.PowerUnit, scale.EnergyUnit);
    }

    // A meter may refuse a read while it starts, so one refusal does not show that it has no ratios.
    private async Task<ImeScale?> AskMeterAsync(CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            var scale = await module.ReadScaleAsync(cancellationToken).ConfigureAwait(false);
            if (scale is not null || attempt == RefusalsBeforeAssuming || _last?.Origin == RatioOrigin.Assumption)
            {
                return scale;
            }

            await Task.Delay(RetryDelay, module.Time, cancellationToken).ConfigureAwait(false);
        }
    }

    [LoggerMessage(LogLevel.Information, "IME ratio (KTA x KTV): {Ratio}, from {Source}. A count is {PowerUnit} W or {EnergyUnit} Wh")]
    private static partial void LogScale(ILogger logger, double ratio, string source, double powerUnit, double energyUnit);

    [LoggerMessage(LogLevel.Warning, "IME ratio (KTA x KTV): the meter gives none, so 1 is assumed. A count is {PowerUnit} W or "
        + "{EnergyUnit} Wh. Behind transformers that is wrong by powers of ten: set ime.ratio")]
    private static partial void LogAssumed(ILogger logger, double powerUnit, double energyUnit);
}
