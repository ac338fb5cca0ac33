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
    public async Task A_mistake_gets_one_line(string arguments, string message) =>
        (await ToolRun.RunAsync(arguments.Split(' '))).Failure(ExitCode.BadInput).Should().Be(message);
}
