using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Profiles.Zmp8800;

/// <summary>The three controls of one ZMP8800+.</summary>
/// <remarks>
/// A port speaks DNP3 until a master switches it. From then until the outstation stops, its stream belongs to the application's handler.
/// Without a handler, whatever arrives on it is dropped.
/// </remarks>
internal sealed partial class Zmp8800Session(Func<Stream, CancellationToken, Task>? onSwitch) : ProfileSession
{
    private static readonly ResetCommand ResetStatistics = new(
        ResetKind.Demand,
        [
            .. ((Quantity[])["power.active.total", "power.reactive.total", "power.apparent.total"])
                .Select(power => power.Demand(DemandKind.Sliding).Maximum()),
        ]);

    private Task _switchedPorts = Task.CompletedTask;
    private CancellationToken _stopping;

    protected override async Task RunAsync(CancellationToken stopping)
    {
        _stopping = stopping;
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _switchedPorts.ConfigureAwait(false);
    }

    protected override PointDescription Describe(Point point)
    {
        var method = point.Index == Zmp8800Profile.SwitchToModbus ? ControlOperations.DirectOperateNoAck : ControlOperations.DirectOperate;
        return point is BinaryOutput ? new() { Refuses = ~(method | ControlOperations.LatchOn) } : base.Describe(point);
    }

    protected override CommandStatus? Check(Command command)
    {
        var function = command.Point.Index == Zmp8800Profile.SwitchToModbus ? FunctionCode.DirectOperateNoAck : FunctionCode.DirectOperate;
        var isAsListed = command is BinaryCommand { Count: 0, OnTime.Ticks: 0, OffTime.Ticks: TimeSpan.TicksPerMillisecond } block
            && block.Code == ControlCode.LatchOn;
        return command.Request.Function != function ? CommandStatus.NotSupported : isAsListed ? null : CommandStatus.FormatError;
    }

    protected override async ValueTask<CommandStatus> OperateAsync(Command command, CancellationToken cancellationToken)
    {
        switch (command.Point.Index.Value)
        {
            case Zmp8800Profile.SwitchToModbus:
                return await HandOverAsync(command.Request.Source.Connection, cancellationToken).ConfigureAwait(false);
            case Zmp8800Profile.ResetEnergy:
                var energies = Map.Points.OfType<Counter>().Select(counter => Map.SourceOf(counter)!.Quantity)
                    .Where(quantity => quantity != default);
                return StatusOf(await ResetAsync(ResetKind.Energy, energies, cancellationToken).ConfigureAwait(false));
            default:
                // No point shows a demand, so where the meter keeps none there is nothing left to reset.
                var result = await ExecuteAsync(ResetStatistics, cancellationToken).ConfigureAwait(false);
                return result == CommandResult.NotSupported ? CommandStatus.Success : StatusOf(result);
        }
    }

    [LoggerMessage(Level = LogLevel.Warning, Message = "A master switched {Port} to Modbus. DNP3 stays off there until a restart.")]
    private static partial void LogSwitched(ILogger logger, string port);

    [LoggerMessage(Level = LogLevel.Warning, Message = "{Port} failed after it was switched to Modbus.")]
    private static partial void LogFailed(ILogger logger, Exception exception, string port);

    private async ValueTask<CommandStatus> HandOverAsync(Connection connection, CancellationToken cancellationToken)
    {
        Stream stream;
        try
        {
            stream = await connection.HandOverAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (NotSupportedException)
        {
            return CommandStatus.NotSupported; // Datagrams make no stream.
        }

        var (port, stopping) = (PlainText.Escape(connection.ChannelName), _stopping);
        LogSwitched(Logger, port);
        _switchedPorts = Task.WhenAll(_switchedPorts, Task.Run(() => ServeAsync(stream, port, stopping), CancellationToken.None));
        return CommandStatus.Success;
    }

    private async Task ServeAsync(Stream stream, string port, CancellationToken stopping)
    {
        try
        {
            await using (stream.ConfigureAwait(false))
            {
                await (onSwitch?.Invoke(stream, stopping) ?? stream.CopyToAsync(Stream.Null, stopping)).ConfigureAwait(false);
            }
        }
        catch (Exception exception)
        {
            if (!stopping.IsCancellationRequested)
            {
                LogFailed(Logger, exception, port);
            }
        }
    }
}
