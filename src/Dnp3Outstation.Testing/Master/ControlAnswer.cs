using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

/// <summary>What the outstation said to a select or an operate.</summary>
public sealed class ControlAnswer
{
    internal ControlAnswer(FunctionCode step, byte[] sent, Response response)
    {
        Step = step;
        Response = response;
        var echo = response.Fragments[^1].ObjectOctets.Span;
        Status = echo.Length == sent.Length && echo[..^1].SequenceEqual(sent.AsSpan(..^1)) ? (CommandStatus)echo[^1] : null;
    }

    /// <summary>The request that was answered. After a select before operate, it is the select if that was refused.</summary>
    public FunctionCode Step { get; }

    /// <summary>The status. Null if the answer does not echo the control, as when the IIN refuses the whole request.</summary>
    public CommandStatus? Status { get; }

    /// <summary>Whether the status is success, and the IIN shows no error.</summary>
    public bool IsSuccess => Status == CommandStatus.Success && Response.Refusal is null;

    /// <summary>The whole answer.</summary>
    public Response Response { get; }

    /// <summary>Such as "Operate: Success".</summary>
    public override string ToString() => $"{Step}: {Status?.ToString() ?? Response.Refusal ?? "the answer did not echo the control"}";
}
