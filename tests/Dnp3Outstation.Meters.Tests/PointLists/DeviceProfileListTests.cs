using System.Text;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class DeviceProfileListTests
{
    private const string Analog = "<analogInput><index>0</index><name>Température</name></analogInput>";

    [Fact]
    public async Task A_profile_is_served_with_its_scales_classes_and_controls()
    {
        var list = Lists.Read("""
            <?xml version="1.0"?>
            <p:DNP3DeviceProfileDocument xmlns:p="urn:any" xmlns="urn:any"><referenceDevice>
            <database><analogInputGroup><configuration>
              <defaultStaticVariation><currentValue><two/></currentValue></defaultStaticVariation>
            </configuration></analogInputGroup></database>
            <dataPointsList>
              <binaryOutputPoints><dataPoints><binaryOutput><index>1</index><name>Breaker</name>
                <supportedControlOperations><supportDirectOperate/><supportTrip/><supportClose/></supportedControlOperations>
              </binaryOutput></dataPoints></binaryOutputPoints>
              <counterPoints><dataPoints><counter><index>2</index><name>Import</name>
                <countersIncludedInClass0>never</countersIncludedInClass0><counterRollOver>999</counterRollOver>
              </counter></dataPoints></counterPoints>
              <analogInputPoints><dataPoints><analogInput><index>7</index><name>Oil</name><changeEventClass>none</changeEventClass>
                <scaleOffset>-40</scaleOffset><scaleFactor>1.125</scaleFactor><units>C</units>
              </analogInput></dataPoints></analogInputPoints>
            </dataPointsList></referenceDevice></p:DNP3DeviceProfileDocument>
            """, new() { DecimalComma = true });
        var meter = new ManualMeter();
        await using var bench = await ProfileBench.StartAsync(new PointListProfile(list), meter);
        meter.Set(("Oil", 50), ("Import", 12_345));

        bench.Read("3C 01 06").Where(point => point.Group >= 20).Select(point => (point.Group, point.Variation, point.Index, point.Value))
            .Should().Equal((30, 2, 7, 80));
        bench.Read("20 00 06").Should().BeEmpty();
        bench.Read(20, 1, 2).Value.Should().Be(345);
        (await bench.OperateAsync(1, 0x03)).Should().Be(CommandStatus.NotSupported);
        (await bench.OperateAsync(1, 0x41, onTime: 100)).Should().Be(CommandStatus.Success);
    }

    [Theory]
    [InlineData("utf-16", "\n <?xml version='1.0' encoding='utf-8'?>")]
    [InlineData("iso-8859-1", "<?xml version='1.0' encoding='ISO-8859-1'?>")]
    [InlineData("utf-8", "<!-- exported -->")]
    public void It_reads_the_same_however_it_was_saved(string encoding, string start)
    {
        var list = PointList.Parse(Encoding.GetEncoding(encoding).GetBytes(start + Profile(Analog)), "a.xml");
        list.Points.Single().Name.Should().Be("Température");
        list.Notes.Should().BeEmpty();
    }

    [Theory]
    [InlineData("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>")]
    [InlineData("<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e 'text'>]>")]
    public void A_DTD_is_refused(string start) =>
        Lists.Refused(start + Profile(Analog.Replace("Température", "&e;", StringComparison.Ordinal)))
            .Message.Should().Contain("has a DOCTYPE");

    [Theory]
    [InlineData("", "lists no points")]
    [InlineData("<analogInput>", "The XML is damaged")]
    [InlineData("<analogInput><name>a</name></analogInput>", "row 3, column 'index': The point has no index")]
    [InlineData("<analogInput><index>0</index><index>1</index></analogInput>", "element twice")]
    [InlineData("<analogInput><index>0</index><scaleFactor>0,1</scaleFactor></analogInput>", "'0,1' is not a number")]
    [InlineData("<analogInput><index>0</index><scaleFactor>0</scaleFactor></analogInput>", "cannot be a factor")]
    [InlineData("<analogInput><index>0</index><changeEventClass>first</changeEventClass></analogInput>", "'first'")]
    [InlineData(Analog + Analog, "is already analog 0")]
    public void A_fault_is_named(string points, string message) => Lists.Refused(Profile(points)).Message.Should().Contain(message);

    [Fact]
    public void Other_XML_and_documents_beyond_the_limits_are_refused()
    {
        Lists.Refused("<?xml version='1.0'?><Workbook/>").Message.Should().Contain("not a DNP3 Device Profile");
        Lists.Refused(Profile(Analog), new() { MaxBytes = 100 }).Message.Should().Contain("larger than the limit");
        Lists.Refused(Profile(string.Concat(Enumerable.Repeat("<a>", 100)))).Message.Should().Contain("nested");
    }

    private static string Profile(string analogs) =>
        $"<DNP3DeviceProfileDocument><referenceDevice><dataPointsList><analogInputPoints><dataPoints>\n\n{analogs}"
        + "</dataPoints></analogInputPoints></dataPointsList></referenceDevice></DNP3DeviceProfileDocument>";
}
