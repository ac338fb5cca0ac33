using System.CommandLine;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>A command whose help ends with examples.</summary>
internal sealed class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>What each example does, and its arguments after the tool's name.</summary>
    public IReadOnlyList<(string Purpose, string Arguments)> Examples { get; init; } = [];

    /// <summary>Sets the action. It reports a failure by throwing <see cref="ToolException"/>.</summary>
    public ToolCommand Runs(Func<ParseResult, CancellationToken, Task<ExitCode>> action)
    {
        SetAction(async (arguments, stopping) => (int)await action(arguments, stopping));
        return this;
    }
}
