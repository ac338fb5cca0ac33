using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>Something that a meter is asked to do. A profile and a backend may agree on kinds of their own.</summary>
public abstract record MeterCommand;

/// <summary>Operates a relay or another two-state output.</summary>
/// <param name="Quantity">The output, such as <c>relay.1</c>.</param>
/// <param name="Action">What to do with it.</param>
public sealed record OutputCommand(Quantity Quantity, OutputAction Action) : MeterCommand
{
    /// <summary>How long each pulse is on.</summary>
    public TimeSpan OnTime { get; init; }

    /// <summary>How long each pulse is off.</summary>
    public TimeSpan OffTime { get; init; }

    /// <summary>How many pulses to give. 1 by default.</summary>
    public int Count { get; init; } = 1;

    /// <summary>The state that the output takes at once: true for latch on, pulse on and close.</summary>
    public bool State => Action is OutputAction.LatchOn or OutputAction.PulseOn or OutputAction.Close;
}

/// <summary>Sets an analog output.</summary>
/// <param name="Quantity">The output, such as <c>setpoint.1</c>.</param>
/// <param name="Value">The value, in the unit of the quantity's readings.</param>
public sealed record SetpointCommand(Quantity Quantity, double Value) : MeterCommand;

/// <summary>Resets registers. If the backend does not support it, the outstation makes the reset in its own copy of them.</summary>
/// <param name="Kind">The group of registers.</param>
/// <param name="Quantities">Exactly which of them.</param>
public sealed record ResetCommand(ResetKind Kind, IReadOnlyList<Quantity> Quantities) : MeterCommand;

/// <summary>Sets the meter's clock, after a master has written the time.</summary>
/// <param name="Time">The time now.</param>
public sealed record SetClockCommand(DateTimeOffset Time) : MeterCommand;

/// <summary>Passes on set-up that a master wrote and that only hardware can act on. The outstation has validated it.</summary>
/// <param name="Settings">The values, by the names on the device's page.</param>
public sealed record SetupCommand(IReadOnlyDictionary<string, double> Settings) : MeterCommand;

/// <summary>What an <see cref="OutputCommand"/> does.</summary>
public enum OutputAction
{
    /// <summary>Turns off and stays off.</summary>
    LatchOff,

    /// <summary>Turns on and stays on.</summary>
    LatchOn,

    /// <summary>Turns on for the on time, then off.</summary>
    PulseOn,

    /// <summary>Turns off for the off time, then on.</summary>
    PulseOff,

    /// <summary>Drives the close coil of a pair; the output then reads on.</summary>
    Close,

    /// <summary>Drives the trip coil of a pair; the output then reads off.</summary>
    Trip,

    /// <summary>Ends any forcing, so that the meter's own logic drives the output again.</summary>
    Release,
}

/// <summary>The groups of registers that meters reset together.</summary>
public enum ResetKind
{
    /// <summary>Energies.</summary>
    Energy,

    /// <summary>Demands and maximum demands.</summary>
    Demand,

    /// <summary>Minima and maxima.</summary>
    Extremes,

    /// <summary>Pulse counters and other counts.</summary>
    Counters,
}
