using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Describing;

public sealed class DescribeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task CSV_has_a_row_for_each_point_with_the_variation_that_the_master_will_get()
    {
        var list = _scratch.Write("a.csv", "type,index,name,class,deadband,unit\nanalog,4,Level,1,2.5,m\nbinary,0,\"=1+1, open\",0,,\n");
        var result = await ToolRun.RunAsync("describe", "--points", list, "--format", "csv", "--set", "master.defaultVariations.30=2");
        result.Lines.Should().Equal(
            "type,index,name,quantity,unit,object,class 0,event class,event object,event rule,controls",
            "binary input,0,\"'=1+1, open\",,,g1v2,yes,,,,",
            "analog input,4,Level,,m,g30v2,yes,1,g32v7,deadband 2.5,");
    }

    [Theory]
    [InlineData("-12.5", "-12.5")]
    [InlineData("-A1", "\"'-A1\"")]
    [InlineData(" @x", "\"' @x\"")]
    [InlineData("a;=b", "\"a;=b\"")]
    [InlineData("\t=1", "\\u0009=1")]
    [InlineData("5\" pipe", "\"5\"\" pipe\"")]
    public void A_cell_cannot_become_a_formula(string text, string cell) => Csv.Line([text]).Should().Be(cell);

    [Fact]
    public async Task Markdown_keeps_a_name_inside_its_cell()
    {
        var list = _scratch.Write("a.csv", "type,name,class\nbinary,a|<b>,0\n");
        (await ToolRun.RunAsync("describe", "--points", list, "--format", "markdown", "--table", "points")).Lines.Should().Equal(
            "# a.csv, outstation 10 for master 1",
            "## Points",
            "| type | index | name | object | class 0 |",
            "|---|---|---|---|---|",
            @"| binary input | 0 | a\|\<b\> | g1v2 | yes |");
    }

    [Fact]
    public async Task Text_has_the_points_of_a_device_and_its_implementation_table()
    {
        var lines = (await ToolRun.RunAsync("describe", "--device", "zmp8800")).Lines;
        lines.Count(line => line.StartsWith("analog input", StringComparison.Ordinal)).Should().Be(40);
        lines.Count(line => line.StartsWith("counter", StringComparison.Ordinal)).Should().Be(25);
        lines.SkipWhile(line => line != "Implementation table")
            .Should().Contain(line => line.StartsWith("12 ") && line.Contains("5 direct operate"))
            .And.NotContain(line => line.Contains("write"));
    }

    [Fact]
    public async Task CSV_of_several_outstations_needs_a_choice()
    {
        string[] args = ["describe", "--format", "csv", "--set", """outstations=[{},{"address":2,"device":"pm8000"}]"""];
        (await ToolRun.RunAsync(args)).Failure(ExitCode.BadInput).Should().EndWith("Give --item 0 to 1.");
        (await ToolRun.RunAsync([.. args, "--item", "1"])).Lines.Should().HaveCount(1 + 35 + 9);
    }
}
