using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>
/// A three-phase load whose voltages, currents, powers and energies agree with each other. Any other name that a point asks for gets
/// a plausible moving value, and outputs follow their commands.
/// </summary>
public sealed class SimulatedMeter : PolledMeter
{
    private readonly SimulatedLoad _load;
    private readonly SimulatedPoints _points;
    private TimeProvider? _time;
    private long _polledAt;
    private double _seconds;

    /// <summary>Creates a meter that starts when its first outstation does, and keeps that outstation's time.</summary>
    public SimulatedMeter(SimulatedMeterOptions? options = null)
        : base((options ??= new()).Validated().Interval)
    {
        _load = new(options);
        _points = new(options);
        Supervision = new() { StartupWait = TimeSpan.FromMinutes(1) };
        EchoesOutputs = true;
    }

    /// <inheritdoc/>
    protected override ValueTask PollAsync(ICollection<Reading> readings, CancellationToken cancellationToken)
    {
        var now = Context.Time.GetTimestamp();
        _seconds += _time == Context.Time ? _time.GetElapsedTime(_polledAt, now).TotalSeconds : 0;
        _time = Context.Time;
        _polledAt = now;
        _load.Read(_seconds, readings);
        _points.Read(Context.Quantities, _seconds, readings);
        return default;
    }

    /// <inheritdoc/>
    protected override ValueTask<CommandResult> OnCommandAsync(MeterCommand command, CancellationToken cancellationToken) =>
        // Resets are left to each outstation, so that one master's reset does not show on the others that this meter feeds.
        new(command is OutputCommand or SetpointCommand or SetClockCommand or SetupCommand
            ? CommandResult.Success
            : CommandResult.NotSupported);
}
