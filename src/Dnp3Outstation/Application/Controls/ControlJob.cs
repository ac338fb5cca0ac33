using Dnp3Outstation.Application.Security;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>
/// Takes controls to their handlers, then records the results and answers the master.
/// <para>
/// The job passes through the states of <see cref="JobState"/>. Each of its commands is open until it gets its first status, from a check,
/// a handler or an obstacle such as local mode. <see cref="Finish"/> gives the commands that are still open a status that fits the job's
/// outcome. If the request is a select, is still the latest, and has had no refusal, that also arms the <see cref="Selection"/>.
/// </para>
/// </summary>
internal sealed class ControlJob(Request request, ControlRequest batch, List<Control> controls, byte[] echo) : Job
{
    private readonly ControlDeadline _deadline =
        new(request.Station.Clock, request.ArrivedAt, request.Station.Options.HandlerTimeout, request.Station.Options.MinControlTime);
    private CancellationToken _token;

    public override string Name =>
        $"{request.Function} {(batch.Commands.Count == 1 ? batch.Commands[0] : $"of {batch.Commands.Count} controls")}";

    public override JobLane Lane => JobLane.Controls;

    private bool IsSelect => request.Function == FunctionCode.Select;

    public override async ValueTask RunAsync(Action<Action<TimeSpan>> underLock, CancellationToken cancellationToken)
    {
        batch.Obstacle = () => FindObstacle(underLock);
        _token = cancellationToken;
        _deadline.AttachTo(cancellationToken);
        try
        {
            await new ControlChain(request.Station.Handlers, batch, cancellationToken).RunAsync().ConfigureAwait(false);
        }
        finally
        {
            ControlDeadline.Detach(cancellationToken);
        }
    }

    public override void Finish(JobOutcome outcome, TimeSpan now)
    {
        // A handler that hangs for good never comes to do this itself.
        ControlDeadline.Detach(_token);
        var unanswered = outcome switch
        {
            JobOutcome.Done => IsSelect ? CommandStatus.Success : CommandStatus.NotSupported,
            JobOutcome.Threw => CommandStatus.HardwareError,
            JobOutcome.TimedOut => CommandStatus.DownstreamFail,
            _ => CommandStatus.ProcessingLimited,
        };
        var errors = Indications.None;
        var isArmed = IsSelect;
        var isWrite = request.Function == FunctionCode.Write;
        byte[] reply = isWrite ? [] : [.. echo];
        var patternFailure = batch.IsAllOrNothing ? PatternControl.FirstFailure(controls) : -1;
        foreach (var control in controls)
        {
            control.Command?.Complete(control.Refusal ?? unanswered);
            var status = control.Status!.Value;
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

        // A pattern's controls share one status.
        if (patternFailure >= 0)
        {
            reply[controls[patternFailure].StatusAt] = (byte)controls[patternFailure].Status!.Value;
        }

        if (isArmed && request.IsLatest)
        {
            request.Session.Requests.Selection.Arm(request, echo);
        }

        request.Reply(errors, now, reply);
    }

    private CommandStatus? FindObstacle(Action<Action<TimeSpan>> underLock)
    {
        var station = request.Station;
        CommandStatus? obstacle = null;

        // Handlers go by index, so a removed output's command would reach the handler of the one in its place.
        underLock(_ => obstacle = station.Local.IsOn ? CommandStatus.Local
            : !station.Sessions.Contains(request.Session) ? CommandStatus.NotAuthorized
            : batch.Commands.Any(command => station.Database.Map.TwinOf(command.Point) is null) ? CommandStatus.NotSupported
            : null);
        return obstacle ?? (!IsSelect && _deadline.IsTooLateToBegin ? CommandStatus.ProcessingLimited : null);
    }

    private void Record(in Control control, CommandStatus status, TimeSpan now)
    {
        var station = request.Station;
        var described = (object?)control.Command ?? $"{control.Type} {control.Index}, which does not exist";
        if (request.Source.User is { } user)
        {
            station.Loggers.Commands.SignedCommand(request.Session.LogName, user, station.Address, request.Function, described, status);
        }
        else
        {
            station.Loggers.Commands.Command(request.Session.LogName, station.Address, request.Function, described, status);
        }

        station.Context.History?.AddControl(request, control, status);
        if (IsSelect || control.Command is not { } command || station.Database.Map.TwinOf(command.Point) is not { } point)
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
