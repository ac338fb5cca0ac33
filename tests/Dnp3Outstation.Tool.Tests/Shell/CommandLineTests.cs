using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Shell;

public class CommandLineTests
{
    [Fact]
    public async Task No_arguments_show_the_help()
    {
        var result = await ToolRun.RunAsync();
        result.Code.Should().Be(ExitCode.Success);
        result.Out.Should().Contain("Usage:");
    }

    [Theory]
    [InlineData("--verison", "Unknown option '--verison'. Did you mean '--version'?")]
    [InlineData("sevre --trace", "Unknown command 'sevre'. Did you mean 'serve'?")]
    [InlineData("serve --devise pm8000", "Unknown option '--devise'. Did you mean '--device'?")]
    [InlineData("check --confg site.json", "Unknown option '--confg'. Did you mean '--config'?")]
    [InlineData("check --trce", "Unknown option '--trce'. Did you mean '--trace'?")]
    [InlineData("serve pm8000", "Unknown argument 'pm8000'. See 'dnp3-outstation serve --help'.")]
    [InlineData("serve --tcp", "Required argument missing for option: '--tcp'. See 'dnp3-outstation serve --help'.")]
    [InlineData("serve --config no\e.json", "Cannot read 'no\\u001B.json': there is no such file.")]
    [InlineData("describe --format cvs", "--format is 'cvs'; it must be one of text, markdown, csv, xml. Did you mean 'csv'?")]
    [InlineData("check", "There is nothing to check. Name a configuration file, or give the options of serve.")]
    public async Task A_mistake_gets_one_line(string arguments, string message) =>
        (await ToolRun.RunAsync(arguments.Split(' '))).Failure(ExitCode.BadInput).Should().Be(message);

    [Fact]
    public void Every_command_has_examples_and_they_parse()
    {
        var root = Commands.Create(new(() => Stream.Null, TextWriter.Null, TextWriter.Null));
        foreach (var command in root.Subcommands.SelectMany(child => child.Subcommands.DefaultIfEmpty(child)).Cast<ToolCommand>())
        {
            command.Examples.Should().NotBeEmpty(command.Name);
            foreach (var (_, arguments) in command.Examples)
            {
                var parsed = root.Parse(arguments.Split(" > ")[0]);
                parsed.Errors.Should().BeEmpty(arguments);
                parsed.CommandResult.Command.Should().BeSameAs(command);
            }
        }
    }

    [Fact]
    public async Task A_missing_native_library_is_named_however_deep_it_lies()
    {
        var errors = new Transcript();
        var missing = new TypeInitializationException("Store", new DllNotFoundException("Unable to load 'e_sqlite3'. Tried:\n/a\n/b"));
        var code = await CommandRunner.RunAsync(
            [new ToolCommand("fail", "").Runs((_, _) => throw missing)],
            ["fail"],
            new(() => Stream.Null, TextWriter.Null, errors),
            TestContext.Current.CancellationToken);
        new ToolResult(code, "", errors.ToString()).Failure(ExitCode.Unavailable).Should()
            .StartWith("Unable to load 'e_sqlite3'. Keep the");
    }

    [Fact]
    public async Task Help_ends_with_the_examples() =>
        (await ToolRun.RunAsync("serve", "--help")).Lines[^1].Should().Be("    dnp3-outstation serve --config site.json --trace");
}
