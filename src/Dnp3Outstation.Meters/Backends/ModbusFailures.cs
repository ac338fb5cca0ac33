using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends;

internal static class ModbusFailures
{
    /// <summary>What a master is told of a command whose write failed.</summary>
    public static CommandResult ToCommandResult(this ModbusException error) => error.Code switch
    {
        _ when error.Failure == ModbusFailure.OutOfTime => CommandResult.OutOfTime,
        _ when !error.UnitAnswered => CommandResult.Unreachable,
        ModbusExceptionCode.IllegalFunction or ModbusExceptionCode.IllegalDataAddress => CommandResult.NotSupported,
        ModbusExceptionCode.IllegalDataValue => CommandResult.OutOfRange,
        ModbusExceptionCode.DeviceBusy => CommandResult.Busy,
        _ => CommandResult.Failed,
    };
}
