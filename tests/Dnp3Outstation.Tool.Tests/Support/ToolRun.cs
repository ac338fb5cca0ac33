using System.Text;
using Dnp3Outstation.Tool.Shell;

namespace Dnp3Outstation.Tool.Tests.Support;

/// <summary>The tool, run in this process as if its output were piped.</summary>
internal sealed class ToolRun : IAsyncDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private readonly CancellationTokenSource _stopping = new();
    private readonly Task<ExitCode> _run;

    private ToolRun(Stream input, string[] args)
    {
        var terminal = new Terminal(() => input, Out, Error);
        _run = Task.Run(() => CommandRunner.RunAsync(Commands.Create(terminal), args, terminal, _stopping.Token));
    }

    public Transcript Out { get; } = new();

    public Transcript Error { get; } = new();

    /// <summary>Runs a command to its end.</summary>
    public static Task<ToolResult> RunAsync(params string[] args) => RunWithInputAsync("", args);

    public static async Task<ToolResult> RunWithInputAsync(string input, params string[] args)
    {
        await using var run = Start(new MemoryStream(Encoding.UTF8.GetBytes(input)), args);
        return await run.EndAsync();
    }

    /// <summary>Starts a command that runs until it is stopped.</summary>
    public static ToolRun Start(params string[] args) => new(Stream.Null, args);

    public static ToolRun Start(Stream input, params string[] args) => new(input, args);

    /// <summary>Waits for a line of standard output, and fails with the tool's own words if it ends first.</summary>
    public async Task<string> AwaitLineAsync(string containing)
    {
        var line = Out.AwaitLineAsync(containing);
        await Task.WhenAny(line, _run);
        return line.IsCompleted || Out.ToString().Contains(containing, StringComparison.Ordinal)
            ? await line
            : throw new InvalidOperationException($"The tool ended before it printed '{containing}': {Error}");
    }

    /// <summary>As Ctrl-C does.</summary>
    public async Task<ToolResult> StopAsync()
    {
        await _stopping.CancelAsync();
        return await EndAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        _stopping.Dispose();
    }

    public async Task<ToolResult> EndAsync() => new(await _run.WaitAsync(Patience), Out.ToString(), Error.ToString());
}

internal sealed record ToolResult(ExitCode Code, string Out, string Error)
{
    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Asserts the exit code and that there is just one line of error, and gives its text.</summary>
    public string Failure(ExitCode code)
    {
        Code.Should().Be(code, "the tool said {0}", Error);
        var line = Error.Split('\n', StringSplitOptions.RemoveEmptyEntries).Should().ContainSingle().Subject;
        line.Should().StartWith("error: ");
        return line["error: ".Length..];
    }
}
