namespace Dnp3Outstation.Tool.Shell;

/// <summary>Ends a command with an exit code and a message for the user: a line for each fault.</summary>
internal sealed class ToolException(ExitCode code, params IReadOnlyList<string> lines) : Exception(string.Join(Environment.NewLine, lines))
{
    public ExitCode Code => code;

    public IReadOnlyList<string> Lines => lines;

    public static ToolException BadInput(params IReadOnlyList<string> lines) => new(ExitCode.BadInput, lines);

    public static ToolException Unavailable(string message) => new(ExitCode.Unavailable, message);
}
