using Dnp3Outstation.Objects;
using Dnp3Outstation.Testing;
using Dnp3Outstation.Tool.Master;

namespace Dnp3Outstation.Tool.Operating;

internal enum ControlResult
{
    Success,

    /// <summary>Sent in a request that is never answered.</summary>
    Sent,
    Refused,

    /// <summary>The control left, and no answer says what came of it.</summary>
    Unknown,
}

/// <param name="Result">What came of it.</param>
/// <param name="Step">The last request that was sent.</param>
/// <param name="Status">The outstation's status, if it gave one.</param>
/// <param name="Text">All that in words.</param>
internal sealed record ControlOutcome(ControlResult Result, FunctionCode Step, CommandStatus? Status, string Text);

/// <summary>Sends a control. No step is ever repeated, and the master aborts the connection of one that is not answered.</summary>
/// <remarks>
/// The steps are: read the output, select it unless the operate is direct, and operate. A failure before the last step means that nothing
/// was operated. A failure during it leaves the result unknown.
/// </remarks>
internal static class ControlSequence
{
    private const string Doubt = "The control may or may not have been carried out: check the output before trying again.";

    /// <param name="master">The connection.</param>
    /// <param name="target">The outstation.</param>
    /// <param name="plan">What to send.</param>
    /// <param name="function">Operate, which is selected first, or one of the two direct operates.</param>
    /// <param name="stopping">Ends the wait.</param>
    /// <exception cref="IOException">The outstation failed before anything could have been operated.</exception>
    public static async Task<ControlOutcome> RunAsync(
        TestMaster master, Target target, PlannedControl plan, FunctionCode function, CancellationToken stopping)
    {
        try
        {
            // Any answer to a read proves the addresses. It also parts this control from an equal one just before it, which the
            // outstation could otherwise take for a repeat, and report as done without doing it.
            await master.ReadAsync(ReadItem.Of(plan.Type, (plan.Index, plan.Index)), stopping);
            if (function == FunctionCode.Operate
                && Judge(await master.SelectAsync(plan.Control, stopping)) is { Result: not ControlResult.Success } refusal)
            {
                return refusal;
            }
        }
        catch (NotAuthenticatedException refusal)
        {
            return Refused(function == FunctionCode.Operate ? FunctionCode.Select : function, refusal);
        }
        catch (Exception exception) when (exception is IOException or TimeoutException)
        {
            throw new IOException($"{target.Explain(exception)} Nothing was operated.", exception);
        }

        stopping.ThrowIfCancellationRequested();
        try
        {
            if (function != FunctionCode.DirectOperateNoAck)
            {
                return Judge(await (function == FunctionCode.Operate
                    ? master.OperateAsync(plan.Control, stopping)
                    : master.DirectOperateAsync(plan.Control, stopping)));
            }

            await master.SendAsync(function, plan.Control.ToOctets(), stopping);
            return new(ControlResult.Sent, function, null, "sent, with no answer asked for");
        }
        catch (NotAuthenticatedException refusal)
        {
            return Refused(function, refusal);
        }
        catch (Exception exception) when (exception is IOException or TimeoutException or OperationCanceledException)
        {
            var cause = exception switch
            {
                TimeoutException => "no answer came",
                IOException => "the connection failed",
                _ => "stopped before the answer",
            };
            return new(ControlResult.Unknown, function, null, $"{cause}. {Doubt}");
        }

        ControlOutcome Refused(FunctionCode step, NotAuthenticatedException refusal) =>
            new(ControlResult.Refused, step, null, $"not operated. {target.Explain(refusal)}");
    }

    private static ControlOutcome Judge(ControlAnswer answer)
    {
        var step = answer.Step;
        var status = answer.Status;
        var response = answer.Response;
        var refused = step == FunctionCode.Select ? "the select was refused" : "refused";
        var hint = !response.Indications.HasFlag(Indications.FunctionNotSupported) ? ""
            : step == FunctionCode.Select ? ". It may take --direct"
            : ". It may need a select first";
        return (status, response.Refusal) switch
        {
            (CommandStatus.Success, null) => new(ControlResult.Success, step, status, "success"),
            (not CommandStatus.Success and { } code, _) =>
                new(ControlResult.Refused, step, code, $"{refused}: {Explain(code)} (status {(int)code})"),
            (_, { } reason) when response.Fragments[^1].ObjectOctets.IsEmpty || step == FunctionCode.Select =>
                new(ControlResult.Refused, step, null, $"{refused}: {reason}{hint}"),
            _ when step == FunctionCode.Select =>
                new(ControlResult.Refused, step, null, "not operated: the answer did not echo the select"),
            (_, var reason) =>
                new(ControlResult.Unknown, step, status, $"the answer is unclear: {reason ?? "it did not echo the control"}. {Doubt}"),
        };
    }

    private static string Explain(CommandStatus status) => status switch
    {
        CommandStatus.Timeout => "the selection had timed out",
        CommandStatus.NoSelect => "no matching select came first",
        CommandStatus.FormatError => "the code or value is not valid for this point",
        CommandStatus.NotSupported => "the point does not exist, or does not take this control",
        CommandStatus.AlreadyActive => "the point is busy",
        CommandStatus.HardwareError => "the hardware has a fault",
        CommandStatus.Local => "the point is under local control",
        CommandStatus.TooManyOperations => "too many operations",
        CommandStatus.NotAuthorized => "this master is not authorised",
        CommandStatus.AutomationInhibit => "local automation prevents it",
        CommandStatus.ProcessingLimited => "the device cannot take on more work",
        CommandStatus.OutOfRange => "the value is out of range",
        CommandStatus.DownstreamLocal => "a downstream device is under local control",
        CommandStatus.AlreadyComplete => "the output is in that state already",
        CommandStatus.Blocked => "the control is blocked",
        CommandStatus.Cancelled => "the control was cancelled",
        CommandStatus.BlockedOtherMaster => "another master holds the point",
        CommandStatus.DownstreamFail => "a downstream device did not answer",
        CommandStatus.NonParticipating => "the outstation takes no part in it",
        _ => "no reason was given",
    };
}
