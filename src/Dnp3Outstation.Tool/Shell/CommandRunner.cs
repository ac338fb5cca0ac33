using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Net.Sockets;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Tool.Shell;

/// <summary>Parses a command line and runs it. Every failure becomes a line on standard error and an exit code.</summary>
internal static class CommandRunner
{
    public const string ToolName = "dnp3-outstation";
    private const string DebugVariable = "DNP3_OUTSTATION_DEBUG";

    public static async Task<ExitCode> RunAsync(RootCommand root, IReadOnlyList<string> args, Terminal terminal, CancellationToken stopping)
    {
        try
        {
            var parsed = root.Parse(WithHelpAsOption(args), new() { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction || (parsed.Action is not HelpAction && StrayOption(parsed) is not null))
            {
                throw ToolException.BadInput(Explain(parsed));
            }

            var invocation = new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            var code = await parsed.InvokeAsync(invocation, stopping);
            if (parsed.Action is HelpAction)
            {
                WriteExamples(parsed.CommandResult.Command, terminal.Out);
            }

            return (ExitCode)code;
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception exception)
        {
            var failure = Classify(exception);
            foreach (var line in failure.Lines)
            {
                terminal.Error.WriteLine("error: " + PlainText.Escape(line));
            }

            if (Environment.GetEnvironmentVariable(DebugVariable) == "1")
            {
                terminal.Error.WriteLine(exception);
            }

            return failure.Code;
        }
    }

    public static ToolException Classify(Exception exception) => exception switch
    {
        ToolException known => known,
        SettingsException refused => ToolException.BadInput(refused.Faults),
        _ when exception.GetBaseException() is DllNotFoundException missing => ToolException.Unavailable(
            $"{missing.Message.Split(". ")[0]}. Keep the libraries that were published with {ToolName} in its folder."),
        PointListException => ToolException.BadInput(exception.Message.Split(Environment.NewLine)),
        ArgumentException or FormatException or InvalidDataException or FileNotFoundException => ToolException.BadInput(exception.Message),
        IOException or UnauthorizedAccessException or SocketException or TimeoutException or StoreException or ModbusException =>
            ToolException.Unavailable(exception.Message),
        _ => new(ExitCode.Internal, $"Unexpected {exception.GetType().Name}: {exception.Message} Set {DebugVariable}=1 for the details."),
    };

    // People type "help", "help serve" and "serve help".
    private static IReadOnlyList<string> WithHelpAsOption(IReadOnlyList<string> args) => args switch
    {
        [] or ["help", "help"] => ["--help"],
        ["help", ..] => [.. args.Skip(1), "--help"],
        [var command, "help"] => [command, "--help"],
        _ => args,
    };

    private static string Explain(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var see = $" See '{Path(command)} --help'.";
        var unmatched = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
        if ((command.Subcommands.Count > 0 ? unmatched : StrayOption(parsed) ?? unmatched) is not { } typed)
        {
            return parsed.Errors[0].Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal).TrimEnd('.') + "." + see;
        }

        var isOption = typed.StartsWith('-');
        var names = isOption ? command.Options.Select(option => option.Name) : command.Subcommands.Select(child => child.Name);
        var what = isOption ? "option" : command.Subcommands.Count > 0 ? "command" : "argument";
        var suggestion = Spelling.DidYouMean(isOption ? typed.Split('=')[0] : typed, names);
        return $"Unknown {what} '{typed}'.{(suggestion.Length > 0 ? suggestion : see)}";
    }

    // The parser takes a mistyped option for an argument, and blames what follows it, if anything.
    private static string? StrayOption(ParseResult parsed) =>
        parsed.CommandResult.Tokens.Select(token => token.Value).Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(text => text.StartsWith("--", StringComparison.Ordinal));

    private static string Path(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{Path(parent)} {command.Name}" : ToolName;

    // A group of commands shows the first example of each.
    private static void WriteExamples(Command command, TextWriter output)
    {
        var examples = command is ToolCommand { Examples.Count: > 0 } own
            ? own.Examples
            : [.. command.Subcommands.OfType<ToolCommand>().SelectMany(child => child.Examples.Take(1))];
        if (examples.Count > 0)
        {
            output.WriteLine("Examples:");
        }

        foreach (var (purpose, arguments) in examples)
        {
            output.WriteLine($"  {purpose}:");
            output.WriteLine($"    {ToolName} {arguments}");
        }
    }
}
