using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class UnsolicitedWarningTests
{
    [Theory]
    [InlineData("--device pm172eh --unsolicited")]
    [InlineData("--device zmp8800 --unsolicited")]
    [InlineData("""--device zmp8800 --set master=[{"address":1},{"address":2,"unsolicited":{"enabled":true}}]""")]
    public async Task A_device_that_refuses_functions_20_and_21_gets_a_warning_with_the_remedy(string options)
    {
        var result = await ToolRun.RunAsync(["check", .. options.Split(' ')]);
        ((int)result.Code).Should().Be(0);
        result.Error.Should().Match("*warning: *functions 20 and 21*protocol.requests=standard*");
    }

    [Theory]
    [InlineData("--device pm172eh")]
    [InlineData("--device pm172eh --unsolicited --set protocol.requests=standard")]
    [InlineData("--device zmp8800 --unsolicited --set protocol.requests=standard")]
    [InlineData("--device pm8000 --unsolicited")]
    [InlineData("--device maxsys --unsolicited")]
    [InlineData("--unsolicited")]
    public async Task Settings_that_agree_get_no_warning(string options)
    {
        var result = await ToolRun.RunAsync(["check", .. options.Split(' ')]);
        ((int)result.Code).Should().Be(0);
        result.Error.Should().NotContain("nsolicited");
    }
}
