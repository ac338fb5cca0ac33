using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>One control object, with where its status goes in the echo. The command is null if the index has no point.</summary>
internal readonly record struct Control(PointType Type, int Index, int StatusAt, Command? Command, CommandStatus? Refusal)
{
    public CommandStatus? Status => Refusal ?? Command?.Status;
}

/// <summary>Select, operate and direct operate, and writes of binary outputs: the outstation's own checks, before any handler.</summary>
internal static class ControlFunction
{
    public static void Execute(in Request request, ReadOnlySpan<byte> objects, CommandStatus selected)
    {
        var (station, now) = (request.Station, request.ArrivedAt);
        var isWrite = request.Function == FunctionCode.Write;
        if (!request.IsSilent && !isWrite && MasterSession.ResponseHeaderSize + objects.Length > request.Session.Options.MaxResponseSize)
        {
            // A master that could not be told the result must not get the action either.
            request.Reply(Indications.ParameterError, now);
            return;
        }

        var batch = new ControlRequest(request.Source, request.Function);
        batch.IsAllOrNothing = PatternControl.IsIn(request.Function, objects);
        var controls = batch.IsAllOrNothing ? PatternControl.Read(request, batch, objects) : Parse(station.Database, batch, objects);
        if (controls is null)
        {
            return;
        }

        var followsSubset = station.Options.SubsetLevel != SubsetLevel.None;
        if (followsSubset && controls.Exists(control => station.Database[control.Type].Points.Length == 0))
        {
            // The certification procedure has a device with no outputs of a type not know their controls at all.
            request.Reply(Indications.ObjectUnknown, now);
            return;
        }

        // A write has no status for each output, so it is done whole or not at all.
        var limit = station.Options.MaxControlsPerRequest;
        var firstExcess = controls.Count <= limit || (followsSubset && !isWrite && !batch.IsAllOrNothing) ? limit : 0;
        var forAll = request.Function == FunctionCode.Operate && selected != CommandStatus.Success && !station.Local.IsOn ? selected
            : isWrite && controls.Exists(control => Check(station, control) is not null) ? CommandStatus.NotSupported
            : batch.IsAllOrNothing ? controls.Select(each => Check(station, each)).FirstOrDefault(IsFailure)
            : null;
        for (var n = 0; n < controls.Count; n++)
        {
            if ((n >= firstExcess ? CommandStatus.TooManyOperations : forAll ?? Check(station, controls[n])) is { } status)
            {
                controls[n] = controls[n] with { Refusal = status };
                batch.HasRefusals |= status != CommandStatus.Success;
            }
            else
            {
                batch.Add(controls[n].Command!);
            }
        }

        var job = new ControlJob(request, batch, controls, objects.ToArray());
        if (batch.Commands.Count == 0 || (request.Function == FunctionCode.Select && !station.Handlers.ChecksSelects))
        {
            job.Finish(JobOutcome.Done, now);
        }
        else
        {
            station.Jobs.Add(job, now);
        }
    }

    /// <summary>What the status in a request's own control says: it should be zero.</summary>
    public static CommandStatus? RefusalByStatus(in ObjectValue fields) => (CommandStatus?)fields.Flags switch
    {
        null or CommandStatus.Success => null,
        CommandStatus.NonParticipating => CommandStatus.NonParticipating,
        _ => CommandStatus.FormatError,
    };

    private static bool IsFailure(CommandStatus? status) => status is not (null or CommandStatus.Success);

    private static List<Control> Parse(PointDatabase database, ControlRequest batch, ReadOnlySpan<byte> objects)
    {
        List<Control> controls = [];
        foreach (var header in new ObjectReader(batch.Function, objects))
        {
            batch.Qualifier = controls.Count == 0 ? header.Qualifier : batch.Qualifier;
            var table = database[header.Group == Variations.AnalogBlockGroup ? PointType.AnalogOutput : PointType.BinaryOutput];
            for (var n = 0; n < header.Count; n++)
            {
                var (index, fields) = (header.IndexAt(n), header.ValueAt(n));
                Command? command = table.SlotOf(index) is not (>= 0 and var slot) ? null
                    : table.Kind.Type == PointType.AnalogOutput
                        ? new AnalogCommand(batch, table.Points[slot].Handle, fields.Value!.Value, header.Variation)
                    : new BinaryCommand(
                        batch,
                        table.Points[slot].Handle,
                        fields.Relay ?? new(fields.Value == 0 ? ControlCode.LatchOff : ControlCode.LatchOn, 1, 0, 0));
                var refusal = RefusalByStatus(fields);
                controls.Add(new(table.Kind.Type, index, header.BodyOffset + ((n + 1) * header.Stride) - 1, command, refusal));
            }
        }

        return controls;
    }

    /// <summary>The status of a control that must not reach a handler, or null.</summary>
    private static CommandStatus? Check(Station station, in Control control)
    {
        if (control.Command is not { } command || !station.Handlers.Handles(command.Point))
        {
            return CommandStatus.NotSupported;
        }

        var options = station.Database[control.Type].OptionsAt(station.Own(command.Point).Slot);
        return control.Refusal ?? command switch
        {
            _ when station.Local.IsOn => CommandStatus.Local,
            _ when options.RequireSelect && command.Request.Function is not (FunctionCode.Select or FunctionCode.Operate) =>
                CommandStatus.NoSelect,
            AnalogCommand analog => double.IsFinite(analog.Value) ? null : CommandStatus.OutOfRange,
            BinaryCommand when options.Controls == ControlCodes.Any => null,
            BinaryCommand binary when !Takes(options.Controls, binary.Code) => CommandStatus.NotSupported,

            // The standard has a count of zero succeed without acting.
            BinaryCommand { Count: 0 } => CommandStatus.Success,
            _ => null,
        };
    }

    private static bool Takes(ControlCodes codes, ControlCode code) => !code.Queue && (code.State is not null
        ? codes != ControlCodes.Pulse
        : code is { Operation: OperationType.PulseOn, TripClose: TripClose.None } && codes != ControlCodes.TwoState);
}
