using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>Takes controls to their handlers, then records the results and answers the master.</summary>
internal sealed class ControlJob(Request request, ControlRequest batch, List<Control> controls, byte[] echo) : Job
{
    public override string Name =>
        $"{request.Function} {(batch.Commands.Count == 1 ? batch.Commands[0] : $"of {batch.Commands.Count} controls")}";

    private bool IsSelect => request.Function == FunctionCode.Select;

    public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
    {
        var handlers = request.Station.Handlers;
        var byPoint = handlers.ControlsByPoint;

        // An output's own handler takes precedence, so the general one is shown only the other outputs' commands.
        var general = byPoint is null ? batch : batch.Only(command => !byPoint.ContainsKey(command.Point));
        if (general.Commands.Count > 0)
        {
            await handlers.Controls!.CheckAsync(general, cancellationToken).ConfigureAwait(false);
        }

        foreach (var command in IsSelect ? [] : batch.Commands)
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (byPoint?.GetValueOrDefault(command.Point) is { } operate)
            {
                command.Complete(await operate(command, cancellationToken).ConfigureAwait(false));
            }
        }

        cancellationToken.ThrowIfCancellationRequested();
        if (!IsSelect && general.Commands.Any(command => command.Status is null))
        {
            await handlers.Controls!.OperateAsync(general, cancellationToken).ConfigureAwait(false);
        }
    }

    public override void Finish(JobOutcome outcome, TimeSpan now)
    {
        var unanswered = outcome switch
        {
            JobOutcome.Done => IsSelect ? CommandStatus.Success : CommandStatus.NotSupported,
            JobOutcome.Threw => CommandStatus.HardwareError,
            JobOutcome.TimedOut => CommandStatus.DownstreamFail,
            _ => CommandStatus.ProcessingLimited,
        };
        var (errors, isArmed, isWrite) = (Indications.None, IsSelect, request.Function == FunctionCode.Write);
        byte[] reply = isWrite ? [] : [.. echo];
        foreach (var control in controls)
        {
            control.Command?.Complete(control.Refusal ?? unanswered);
            var status = control.Refusal ?? control.Command!.Status!.Value;
            Record(control, status, now);
            isArmed &= status is CommandStatus.Success or CommandStatus.NonParticipating;
            errors |= control.Command is null || (isWrite && status != CommandStatus.Success)
                ? Indications.ParameterError
                : Indications.None;
            if (!isWrite)
            {
                reply[control.StatusAt] = (byte)status;
            }
        }

        if (isArmed && request.IsLatest)
        {
            request.Session.Requests.Selection.Arm(request, echo);
        }

        request.Reply(errors, now, reply);
    }

    private void Record(in Control control, CommandStatus status, TimeSpan now)
    {
        var station = request.Station;
        var described = (object?)control.Command ?? $"{control.Type} {control.Index}, which does not exist";
        station.Loggers.Commands.Command(request.Session.LogName, station.Address, request.Function, described, status);
        if (IsSelect || control.Command is not { Point: var point } command)
        {
            return;
        }

        var time = station.Clock.At(now);
        station.Database.ReportCommand(
            point, command.Setting ?? (command is BinaryCommand { Code.Operation: OperationType.PulseOn } ? 1 : 0), status, time);
        if (control.Refusal is null && status == CommandStatus.Success && command.Setting is { } value
            && station.Database[point.Type].OptionsAt(point.Slot).ShowsCommands)
        {
            station.Database.Apply([Change.OfNumber(point, value, Quality.Online, time, UpdateMode.Detect)]);
        }
    }
}
