namespace Dnp3Outstation.Meters.Modbus;

/// <summary>Why a Modbus request failed.</summary>
public enum ModbusFailure
{
    /// <summary>The port or connection could not be opened, or broke.</summary>
    LineDown,

    /// <summary>Nothing came back in time. A write may still have been carried out.</summary>
    NoReply,

    /// <summary>Something came back, but not a valid reply to this request. A write may still have been carried out.</summary>
    BadReply,

    /// <summary>The unit, or a gateway before it, answered with an exception code.</summary>
    Refused,

    /// <summary>The read was not sent, because the unit has stopped answering and the client is backing off.</summary>
    BackingOff,

    /// <summary>The reply was well formed, but its value is impossible, such as a thirteenth month.</summary>
    BadValue,

    /// <summary>The write was not sent, because too little of its control's time was left to wait for a reply.</summary>
    OutOfTime,
}

/// <summary>The code in an exception reply. A device may send others.</summary>
public enum ModbusExceptionCode
{
    /// <summary>There was no exception reply.</summary>
    None = 0,

    /// <summary>The unit does not have this function.</summary>
    IllegalFunction = 1,

    /// <summary>The unit does not have these addresses.</summary>
    IllegalDataAddress = 2,

    /// <summary>The unit does not accept this quantity or value.</summary>
    IllegalDataValue = 3,

    /// <summary>The unit failed while it carried out the request.</summary>
    DeviceFailure = 4,

    /// <summary>The unit took the request and needs a long time for it.</summary>
    Acknowledge = 5,

    /// <summary>The unit is busy.</summary>
    DeviceBusy = 6,

    /// <summary>The gateway has no path to the unit.</summary>
    GatewayPathUnavailable = 10,

    /// <summary>The unit did not answer the gateway.</summary>
    GatewayTargetFailedToRespond = 11,
}

/// <summary>A Modbus request failed. The message is one line that names the line, the unit, the request and the cause.</summary>
/// <param name="failure">The kind of failure.</param>
/// <param name="message">The line, the unit, the request and the cause.</param>
/// <param name="code">The code in the exception reply, if there was one.</param>
/// <param name="innerException">The system's own error, if there was one.</param>
public sealed class ModbusException(
    ModbusFailure failure, string message, ModbusExceptionCode code = ModbusExceptionCode.None, Exception? innerException = null)
    : IOException(message, innerException)
{
    /// <summary>The kind of failure.</summary>
    public ModbusFailure Failure { get; } = failure;

    /// <summary>The code in the exception reply, when <see cref="Failure"/> is <see cref="ModbusFailure.Refused"/>.</summary>
    public ModbusExceptionCode Code { get; } = code;

    /// <summary>True if the unit itself sent an exception response. False if it could not be reached, or its reply was not valid.</summary>
    public bool UnitAnswered => Failure == ModbusFailure.Refused
        && Code is not (ModbusExceptionCode.GatewayPathUnavailable or ModbusExceptionCode.GatewayTargetFailedToRespond);

    /// <summary>False if the request is known never to have left.</summary>
    internal bool WasSent { get; init; } = true;

    /// <summary>True if a Modbus TCP connection that was already open ended before any of the reply came.</summary>
    internal bool MetClosedConnection { get; init; }

    /// <summary>The unit said no, and not because it is busy.</summary>
    internal bool IsFinalRefusal => UnitAnswered && Code is not (ModbusExceptionCode.DeviceBusy or ModbusExceptionCode.Acknowledge);

    /// <summary>The same request might succeed straight away.</summary>
    internal bool MayPass =>
        Failure is not (ModbusFailure.LineDown or ModbusFailure.BackingOff or ModbusFailure.OutOfTime) && !IsFinalRefusal;
}
