using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Serving;

public sealed class SubsetLevelTests : IDisposable
{
    private const string Map = "type,name,table,protocol address,data type,scale,resolution\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("2", "type,name,variation\nanalog,volts,5\n", "g30v5 is outside subset level 2*volts")]
    [InlineData("3", "type,name,event variation\ncounter,import,5\n", "g22v5 is outside subset level 3*import")]
    [InlineData("2", "type,name,frozen class\ncounter,import,3\n", "g23v1 is outside subset level 2*import")]
    [InlineData("3", "type,name\ndouble-bit,breaker\n", "g3v2 is outside subset level 3*breaker")]
    [InlineData("2", $"{Map}analog,hertz,holding,0,uint16,0.01,\n", "lose their fractions*hertz*resolution")]
    [InlineData("3", $"{Map}analog,amperes,holding,0,float32,,\n", "lose their fractions*amperes")]
    [InlineData("3", "type,name,quantity\nanalog,hertz,frequency\n", "lose their fractions*hertz")]
    public async Task Check_warns_of_what_does_not_fit_the_level(string level, string list, string warning)
    {
        var result = await RunAsync("check", level, list);
        result.Error.Should().Match($"*{warning}*");
    }

    [Theory]
    [InlineData("3", "type,name,frozen class\ncounter,import,3\nbinary,door,\nanalog output,limit,\n")]
    [InlineData("2", $"{Map}analog,hertz,holding,0,uint16,0.01,0.01\nanalog,watts,holding,1,uint32,10,\n")]
    [InlineData("none", $"{Map}analog,amperes,holding,0,float32,,\n")]
    public async Task A_list_that_fits_gets_no_warning(string level, string list)
    {
        var result = await RunAsync("check", level, list);
        ((int)result.Code).Should().Be(0);
        result.Error.Should().NotContain("ubset level");
    }

    [Theory]
    [InlineData("none", "g30v6", "g40v1")]
    [InlineData("2", "g30v1", "g40v2")]
    [InlineData("3", "g30v1", "g40v1")]
    public async Task The_level_overrides_the_variation_that_a_wide_register_gets_by_itself(string level, string input, string output)
    {
        var result = await RunAsync("describe", level, $"{Map}analog,watts,holding,0,uint32,,\nanalog output,limit,holding,2,int32,,\n");
        result.Out.Should().Contain(input).And.Contain(output);
    }

    private Task<ToolResult> RunAsync(string command, string level, string list) =>
        ToolRun.RunAsync(
            command,
            "--points",
            _scratch.Write("list.csv", list),
            "--set",
            "list.wordOrder=high-first",
            "--set",
            $"protocol.subsetLevel={level}");
}
