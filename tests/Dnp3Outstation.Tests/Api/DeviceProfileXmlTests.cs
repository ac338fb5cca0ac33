using System.Xml.Linq;
using Dnp3Outstation.Describing;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class DeviceProfileXmlTests
{
    [Fact]
    public async Task It_follows_the_settings_and_the_classes_in_force()
    {
        await using var bench = await Bench.StartAsync(builder => builder.Points.AddAnalogInput(4, "Level"));
        Leaves(bench.Outstation, "analogInput").Should().Be(
            "index=4 name=Level changeEventClass=two includedInClass0Response=always five seven scaleOffset=0 scaleFactor=1");

        bench.Outstation.Configure(options => options with { SubsetLevel = SubsetLevel.Level2 });
        bench.Master.Request("16 3C04 06 1E00 06"); // Assign class 3 to all analog inputs.
        bench.Outstation.Address = 77;
        Leaves(bench.Outstation, "analogInput").Should().Contain("changeEventClass=three includedInClass0Response=always one one");
        Leaves(bench.Outstation, "dnpLevelSupported").Should().Be("level2");
        Leaves(bench.Outstation, "dataLinkAddress").Should().Be("value=77");
    }

    [Fact]
    public void Each_master_has_its_own_view()
    {
        using var outstation = new OutstationBuilder().AddMaster(1).AddMaster(2, master => master with { MaxResponseSize = 249 }).Build();
        Leaves(outstation, "maxTransmittedFragmentSize", new() { Master = 1 }).Should().Be("value=249");
        Leaves(outstation, "expectedSourceAddress", new() { Master = 1 }).Should().Be("value=2");
        Assert.ThrowsAny<ArgumentException>(() => DeviceProfileXml.Create(outstation, new() { Master = 2 }));
    }

    [Fact]
    public void A_counter_has_its_unit_in_its_description_and_no_name_for_a_delta_variation()
    {
        var builder = new OutstationBuilder();
        builder.Points.AddCounter(0, "Import", new() { Variation = 3, CanFreeze = false });
        using var outstation = builder.Build();
        Leaves(outstation, "counter", new() { Describe = _ => new() { Unit = "kWh", ScaleFactor = 0.1, Rollover = 1000 } }).Should().Be(
            "index=0 name=Import description=one count is 0.1 kWh five countersIncludedInClass0=always counterEventClass=three "
            + "frozenCounterExists=false counterRollOver=1000");
    }

    [Theory]
    [InlineData(2, 0, 65534, "scaleOffset=0 scaleFactor=0.2")]
    [InlineData(4, -65535, 65535, "scaleOffset=0.1 scaleFactor=0.2")]
    [InlineData(1, 0, 65534, "scaleOffset=0 scaleFactor=0.1")]
    public void The_scale_is_that_of_the_default_variation(int variation, double low, double high, string scale)
    {
        var builder = new OutstationBuilder();
        builder.Points.AddAnalogInput(0, options: new() { Variation = variation, Scale16 = new(low, high) });
        using var outstation = builder.Build();
        Leaves(outstation, "analogInput", new() { Describe = _ => new() { ScaleFactor = 0.1 } }).Should().EndWith(scale);
    }

    [Fact]
    public void An_output_lists_only_the_operations_that_it_takes()
    {
        var builder = new OutstationBuilder();
        builder.Points.AddBinaryOutput(0, options: new() { Controls = ControlCodes.Pulse, RequireSelect = true });
        using var outstation = builder.Build();
        Leaves(outstation, "supportedControlOperations").Should().Be("supportSelectOperate supportPulseOn");
    }

    [Fact]
    public void The_table_has_decimal_qualifiers_and_leaves_out_what_settings_refuse()
    {
        using var outstation = new OutstationBuilder().Configure(options => options with { AcceptRestarts = false }).Build();
        var table = Leaves(outstation, "table");
        table.Should().Contain("objectGroup=12 variation=1 description=Binary output command functionCode=3 qualifierCode=23 "
            + "qualifierCode=40 functionCode=129 qualifierCode=23 qualifierCode=40");
        table.Should().EndWith("functionCode=0 functionCode=23 functionCode=24").And.NotContain("functionCode=20 ");
    }

    [Fact]
    public void It_names_its_own_file_only_where_masters_can_read_it()
    {
        using var outstation = new OutstationBuilder().Configure(options => options with { Files = new() }).Build();
        Leaves(outstation, "onlineXmlFileNames").Should().Be("dnpDPReadSupported");

        outstation.Configure(options => options with { Files = new() { DeviceProfile = null } });
        Leaves(outstation, "deviceConfig").Should().Contain("fileTransfer").And.NotContain("dnpDP");
    }

    [Fact]
    public void Any_name_gives_a_well_formed_document()
    {
        var builder = new OutstationBuilder().Configure(options => options with { Attributes = [DeviceAttribute.Text(252, "A & B")] });
        builder.Points.AddBinaryInput(0, "<a>\u0001\uD800\uFFFF é");
        using var outstation = builder.Build();
        Leaves(outstation, "binaryInput").Should().Contain("name=<a>\\u0001\uFFFD? é");
        Leaves(outstation, "vendorName").Should().Be("value=A & B");
    }

    private static string Leaves(Outstation outstation, string element, DeviceProfileOptions? options = null)
    {
        using var octets = new MemoryStream(DeviceProfileXml.Create(outstation, options));
        var found = XDocument.Load(octets).Descendants(XName.Get(element, "http://www.dnp3.org/DNP3/DeviceProfile/Jan2010")).Single();
        return string.Join(' ', found.Descendants().Where(each => !each.HasElements)
            .Select(each => each.IsEmpty ? each.Name.LocalName : $"{each.Name.LocalName}={each.Value}"));
    }
}
