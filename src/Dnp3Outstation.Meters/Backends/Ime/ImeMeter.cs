using System.Diagnostics.CodeAnalysis;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.Quantities;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Dnp3Outstation.Meters.Backends.Ime;

/// <summary>
/// A Nemo 96HD with its memory module, as a backend for any profile. Behind the IME profile its logs also become events.
/// It writes nothing but seek dates unless a master commands it.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to release.")]
public sealed partial class ImeMeter : IMeterBackend
{
    // The interval and the record type are written together, so two changes at once could put back an old type, and erase the log.
    private readonly SemaphoreSlim _settingsTurn = new(1);
    private volatile MeterContext? _context;
    private volatile State? _state;

    /// <summary>Creates a meter that starts to poll when its first outstation starts.</summary>
    /// <param name="module">The module. Its client stays the caller's to dispose of, after the outstation.</param>
    /// <param name="options">The settings.</param>
    public ImeMeter(ImeModule module, ImeOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(module);
        Module = module;
        Options = options ?? new ImeOptions();
        Options.Validate();
        Scales = new ScaleSource(module, Options);
    }

    /// <inheritdoc/>
    public SupervisionOptions Supervision { get; init; } = new() { StartupWait = TimeSpan.FromSeconds(2) };

    /// <summary>The module.</summary>
    public ImeModule Module { get; }

    /// <summary>The settings.</summary>
    public ImeOptions Options { get; }

    internal ScaleSource Scales { get; }

    /// <summary>What a log's records are to be read with; null while the module does not answer.</summary>
    internal State? Current => _state;

    /// <summary>Reads the units of the meter's counts, which follow from its ratios unless the options override them.</summary>
    /// <param name="logger">Logs the ratio and the units when they are new, with a warning when the ratio is assumed to be 1.</param>
    /// <param name="cancellationToken">Cancels the request.</param>
    /// <exception cref="ModbusException">The meter does not answer, or refuses ratios that it gave before.</exception>
    public async Task<ImeScale> ReadScaleAsync(ILogger? logger = null, CancellationToken cancellationToken = default) =>
        (await Scales.ReadAsync(logger ?? NullLogger.Instance, cancellationToken).ConfigureAwait(false)).Scale;

    /// <summary>Reads the module's clock, or gives null when it holds no date.</summary>
    /// <param name="logger">Is warned when the clock is more than two minutes from the present time in its zone.</param>
    /// <param name="cancellationToken">Cancels the request.</param>
    /// <exception cref="ModbusException">The module does not answer.</exception>
    public Task<DateTime?> CheckClockAsync(ILogger logger, CancellationToken cancellationToken = default) =>
        new ClockWatch(Module, Options.TimeZone)
            .CheckAsync(Module.Time, logger ?? throw new ArgumentNullException(nameof(logger)), cancellationToken);

    /// <inheritdoc/>
    public async Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        _context = context ?? throw new ArgumentNullException(nameof(context));
        context.ExpectOnly();
        var poller = new ImePoller(Module, Options, Scales, context.Time, context.Logger);
        try
        {
            while (true)
            {
                var next = Task.Delay(Options.PollInterval, context.Time, cancellationToken);
                await _settingsTurn.WaitAsync(cancellationToken).ConfigureAwait(false);
                try
                {
                    var readings = await poller.PollAsync(cancellationToken).ConfigureAwait(false);
                    GuardEnergies(context, poller.Scale!.Scale);
                    context.Publish([.. readings]);
                    _state = new State(poller.Settings!, poller.Scale!);
                }
                finally
                {
                    _settingsTurn.Release();
                }

                await next.ConfigureAwait(false);
            }
        }
        finally
        {
            _state = null;
        }
    }

    /// <inheritdoc/>
    public async ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        try
        {
            return await (command switch
            {
                SetClockCommand clock => SetClockAsync(clock.Time, cancellationToken),
                SetpointCommand setpoint => SetAsync(setpoint, cancellationToken),
                OutputCommand output => EraseAsync(output, cancellationToken),
                _ => Task.FromResult(CommandResult.NotSupported),
            }).ConfigureAwait(false);
        }
        catch (ModbusException error)
        {
            if (_context is { } context)
            {
                LogCommandFailed(context.Logger, error.Message);
            }

            return error.ToCommandResult();
        }
    }

    // Other meters of the family wrap at 10^8 counts. If this one counts past that, the guard follows it.
    private static void GuardEnergies(MeterContext context, ImeScale scale)
    {
        var rule = new CountRule { Step = scale.EnergyUnit, Bits = 32, RollOver = 1e8 * scale.EnergyUnit };
        foreach (var field in ImeFieldInfo.All.Where(field => field.Kind == ImeFieldKind.Energy))
        {
            context.GuardCount(field.Quantity, rule);
        }
    }

    private async Task<CommandResult> SetClockAsync(DateTimeOffset now, CancellationToken cancellationToken)
    {
        var time = _context?.Time ?? TimeProvider.System;
        var start = time.GetTimestamp();
        for (var attempt = 0; ; attempt++)
        {
            // Waited for here, so that the time written is not older by the wait.
            await Module.Unit.WaitOutLateReplyAsync(cancellationToken).ConfigureAwait(false);
            var local = TimeZoneInfo.ConvertTime(now + time.GetElapsedTime(start), Options.TimeZone).DateTime.AddSeconds(0.5);
            if (local < ImeDates.Earliest || local > ImeDates.Latest)
            {
                return CommandResult.OutOfRange;
            }

            try
            {
                await Module.SetClockAsync(local, cancellationToken).ConfigureAwait(false);
                return CommandResult.Success;
            }
            catch (ModbusException error) when (error.MayPass && attempt < Module.Unit.Options.Retries)
            {
                // Unlike other writes, this one does no harm twice.
            }
        }
    }

    private async Task<CommandResult> SetAsync(SetpointCommand command, CancellationToken cancellationToken)
    {
        if (Check(command) is not CommandResult.Success and var refusal)
        {
            return refusal;
        }

        await _settingsTurn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            var log = command.Quantity == ImeQuantities.EnergyInterval ? ImeLog.Energy : ImeLog.RealTime;
            await (command.Quantity == ImeQuantities.RecordType
                ? Module.SetRecordTypeAsync((int)command.Value, cancellationToken)
                : Module.SetIntervalAsync(log, TimeSpan.FromSeconds(command.Value), cancellationToken)).ConfigureAwait(false);
            var readings = ImePoller.ReadingsOf(await Module.ReadSettingsAsync(cancellationToken).ConfigureAwait(false));
            _context?.Publish(readings);
            return readings.Contains(new Reading(command.Quantity, command.Value)) ? CommandResult.Success : CommandResult.Failed;
        }
        finally
        {
            _settingsTurn.Release();
        }
    }

    private async Task<CommandResult> EraseAsync(OutputCommand command, CancellationToken cancellationToken)
    {
        var result = Check(command);
        if (result == CommandResult.Success)
        {
            var log = command.Quantity == ImeQuantities.EraseEnergyLog ? ImeLog.Energy : ImeLog.RealTime;
            await Module.EraseAsync(log, cancellationToken).ConfigureAwait(false);
        }

        return result;
    }

    /// <summary>Whether a command would be passed on to the module.</summary>
    internal CommandResult Check(MeterCommand command) => command switch
    {
        SetpointCommand set when set.Quantity == ImeQuantities.RealTimeInterval => Among(set.Value, ImeLogSettings.RealTimeIntervals),
        SetpointCommand set when set.Quantity == ImeQuantities.EnergyInterval => Among(set.Value, ImeLogSettings.EnergyIntervals),
        _ when !Options.AllowErase => CommandResult.NotSupported,
        SetpointCommand set when set.Quantity == ImeQuantities.RecordType => Among(set.Value, [0, 1, 2, 3, 4]),
        OutputCommand { State: true, Count: > 0, Quantity: var output }
            when output == ImeQuantities.EraseEnergyLog || output == ImeQuantities.EraseRealTimeLog => CommandResult.Success,
        _ => CommandResult.NotSupported,
    };

    private static CommandResult Among(double value, int[] allowed) =>
        allowed.Any(each => each == value) ? CommandResult.Success : CommandResult.OutOfRange;

    [LoggerMessage(LogLevel.Warning, "A command to the IME module failed: {Reason}")]
    private static partial void LogCommandFailed(ILogger logger, string reason);

    internal sealed record State(ImeLogSettings Settings, ScaleInUse Scale);
}
