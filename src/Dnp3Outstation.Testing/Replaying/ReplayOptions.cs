using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>What a replay ignores, and how it waits. By default every octet of every answer must match.</summary>
public sealed record ReplayOptions
{
    /// <summary>Ignores the times of events and of the clock, and measured delays.</summary>
    public bool IgnoreTimes { get; init; }

    /// <summary>Ignores the answers' sequence numbers. Recorded confirms then carry the number of the actual answer.</summary>
    public bool IgnoreSequenceNumbers { get; init; }

    /// <summary>Ignores the points' values and flags, and still compares groups, variations, qualifiers and indices.</summary>
    public bool IgnoreValues { get; init; }

    /// <summary>The IIN bits to ignore, such as DEVICE_RESTART for a recording that began later.</summary>
    public Indications IgnoreIndications { get; init; }

    /// <summary>How long, in the master's time, to wait for each recorded answer. By default it is the master's timeout.</summary>
    public TimeSpan? Wait { get; init; }

    /// <summary>Called before each recorded fragment is sent or expected. Use it to change points as they changed then.</summary>
    public Action<FoundFragment>? Before { get; init; }
}
