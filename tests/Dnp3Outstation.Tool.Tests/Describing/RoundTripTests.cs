using System.Xml.Linq;
using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Describing;

public sealed class RoundTripTests : IDisposable
{
    private const string Varied = """
        type,index,name,quantity,class,deadband,over threshold,hysteresis,unit,resolution,scale,offset,frozen class,control codes,sbo,text
        binary,3,"=Door, open",,0,,,,,,,,,,,
        analog,0,Power,power.active.total,1,0.5,,,kW,0.1,-1,,,,,
        analog,1,Oil,,2,,80,2.5,C,0.25,1.8,32,1,,,
        analog,2,Idle,,0,3,,,,10,,,,,,
        counter,0,Import,energy.active.import,3,2%,,,MWh,0.001,,,2,,,
        binary output,0,Breaker,,,,,,,,,,,trip/close,yes,
        analog output,0,Limit,,1,,,,A,,,,,,,
        octet string,0,Serial,,,,,,,,,,,,,AB 12
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_CSV_of_a_list_loads_again_as_an_equal_list()
    {
        var first = await DescribeAsync("csv", "--points", _scratch.Write("a.csv", Varied));
        first.Should().Contain("analog input,1,Oil,,0.25 C,g30v1,yes,2,g32v7,\"over 320, hysteresis 10\",,,,1,32,1.8,");
        (await DescribeAsync("csv", "--points", _scratch.Write("b.csv", first), "--set", "list.strict=true")).Should().Be(first);
    }

    [Theory]
    [InlineData("pm8000")]
    [InlineData("zmp8800")]
    [InlineData("maxsys")]
    [InlineData("pm172eh")]
    [InlineData("ime")]
    public async Task The_CSV_of_a_device_changes_nothing_when_it_is_laid_over_that_device(string device)
    {
        var first = await DescribeAsync("csv", device);
        var path = _scratch.Write("a.csv", first);
        (await DescribeAsync("csv", "--device", device, "--points", path)).Should().Be(first);
        (await DescribeAsync("xml", "--device", device, "--points", path)).Should().Be(await DescribeAsync("xml", device));
    }

    [Theory]
    [InlineData("pm8000", "csv")]
    [InlineData("pm8000", "xml")]
    [InlineData("pm172eh", "csv")]
    [InlineData("pm172eh", "xml")]
    [InlineData("zmp8800", "xml")]
    [InlineData("maxsys", "xml")]
    [InlineData("ime", "xml")]
    public async Task A_device_served_from_its_description_has_the_same_indices_variations_and_scales(string device, string format)
    {
        var path = _scratch.Write($"a.{format}", await DescribeAsync(format, device));
        Facts(await DescribeAsync("xml", "--points", path)).Should().NotBeEmpty().And.Equal(Facts(await DescribeAsync("xml", device)));

        static IEnumerable<string> Facts(string xml) => XDocument.Parse(xml).Descendants()
            .Where(each => each.Parent?.Name.LocalName is "analogInput" or "counter" && each.Name.LocalName
                is "index" or "description" or "scaleFactor" or "scaleOffset" or "units" or "defaultStaticVariation" or "counterRollOver")
            .Select(each => each.ToString());
    }

    [Fact]
    public async Task The_unit_is_that_of_the_object_that_the_row_names()
    {
        // 828 V is sent as 32767 in 16 bits, and as 8280 in 32.
        (await DescribeAsync("csv", "pm172eh")).Should().Contain("averaged.voltage.l1,0.0252693258461 V,g30v4");
        (await DescribeAsync("csv", "pm172eh", "--set", "master.defaultVariations.30=1"))
            .Should().Contain("averaged.voltage.l1,0.1 V,g30v1");
    }

    [Fact]
    public async Task Settings_give_constants_signs_and_the_way_in_which_a_list_applies()
    {
        var list = _scratch.Write("a.csv", "type,quantity\nanalog,power-factor.total\nanalog,current.n\n");
        var csv = await DescribeAsync("csv", "--device", "pm8000", "--points", list, "--set", "pointsMode=replace",
            "--set", "constants=current.n=2", "--set", "powerFactorSign=lagging-negative");
        csv.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Skip(1).Should().Equal(
            "analog input,0,power-factor.total,lag-lead.power-factor.total,,g30v4,yes,,,,,no,",
            "analog input,1,current.n,,A,g30v4,yes,,,,,no,2");
    }

    [Fact]
    public async Task XML_declares_the_schema_that_is_asked_for_and_describes_one_outstation()
    {
        (await DescribeAsync("xml", "zmp8800", "--schema", "2.11")).Should().Contain("\"2.11.00\"").And.Contain("DeviceProfile/April2016");
        (await ToolRun.RunAsync("describe", "--format", "xml", "--set", """outstations=[{},{"address":2}]"""))
            .Failure(ExitCode.BadInput).Should().EndWith("Give --item 0 to 1.");
    }

    private static async Task<string> DescribeAsync(string format, params string[] args)
    {
        var result = await ToolRun.RunAsync(["describe", "--format", format, .. args]);
        Assert.True(result.Out.Length > 0, result.Error);
        return result.Out;
    }
}
