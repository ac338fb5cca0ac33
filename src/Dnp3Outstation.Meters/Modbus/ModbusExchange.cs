namespace Dnp3Outstation.Meters.Modbus;

/// <summary>One attempt at a Modbus request, and what came of it.</summary>
/// <param name="Time">When it got its turn on the line.</param>
/// <param name="Duration">How long it had the line.</param>
/// <param name="Unit">The unit's address.</param>
/// <param name="Request">The request's PDU, from the function code on.</param>
/// <param name="Reply">The reply's PDU, which may be an exception reply. Empty if none came.</param>
/// <param name="Failure">Why it failed, or null.</param>
public sealed record ModbusExchange(
    DateTimeOffset Time, TimeSpan Duration, int Unit, ReadOnlyMemory<byte> Request, ReadOnlyMemory<byte> Reply, ModbusException? Failure)
{
    /// <summary>False if the request never left, as when the line could not be opened.</summary>
    public bool WasSent => Failure?.WasSent != false;
}

/// <summary>How one unit on a Modbus line is answering. Counts are of attempts, since the client was made.</summary>
public sealed record ModbusUnitStatus
{
    internal ModbusUnitStatus()
    {
    }

    /// <summary>The unit's address.</summary>
    public int Unit { get; internal init; }

    /// <summary>Requests that have ended, in any way.</summary>
    public long Requests { get; internal init; }

    /// <summary>Requests that got no valid reply from the unit.</summary>
    public long Unanswered { get; internal init; }

    /// <summary>Requests that the unit answered with an exception code.</summary>
    public long Refused { get; internal init; }

    /// <summary>Whether a request and its retries have all gone unanswered, with no answer since.</summary>
    public bool IsSilent { get; internal init; }

    /// <summary>The time since it last answered, or null if it never has.</summary>
    public TimeSpan? SinceAnswer { get; internal init; }

    /// <summary>How long its last answer took, or null.</summary>
    public TimeSpan? ResponseTime { get; internal init; }

    /// <summary>Why the last request that failed did so, or null.</summary>
    public ModbusException? LastFailure { get; internal init; }

    /// <summary>The time since that failure, or null.</summary>
    public TimeSpan? SinceFailure { get; internal init; }
}
