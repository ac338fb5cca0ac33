using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class OtherPeoplesListTests
{
    [Fact]
    public void A_list_by_group_and_variation_loads_as_it_is()
    {
        var list = Load("volttron-dnp3.csv");

        list.Count.Should().Be(16);
        Named(list, "AnalogOutput_index2")
            .Should().BeEquivalentTo(new { Type = ListedType.AnalogOutput, Index = 2, Variation = 4, Unit = "" });
    }

    [Theory]
    [InlineData("volttron-catalyst371.csv", "Addresses")]
    [InlineData("ppg-srne.csv", "WordOrder")]
    [InlineData("volttron-ion6200.csv", "Addresses", "WordOrder")]
    public void A_map_gets_one_line_for_each_fact_that_it_lacks(string file, params string[] facts) =>
        Assert.Throws<PointListException>(() => Load(file)).Message.Split(Environment.NewLine)
            .Should().Equal(facts, (line, fact) => line.Contains($"PointListOptions.{fact} = ", StringComparison.Ordinal));

    [Fact]
    public void A_map_with_struct_codes_loads_once_its_addresses_are_settled()
    {
        var list = Load("volttron-catalyst371.csv", new() { Addresses = AddressConvention.ZeroBased, InputTables = true });

        list.Count.Should().Be(42);
        Named(list, "CO2Sensor").Source.Should().Be(new RegisterSource(RegisterTable.InputRegisters, 1001, RegisterEncoding.Float, 32));
        Named(list, "ESMMode")
            .Should().BeEquivalentTo(new { Type = ListedType.BinaryOutput, Source = new { Table = RegisterTable.Coils } });
    }

    [Fact]
    public void A_map_with_transforms_loads_once_its_addresses_and_word_order_are_settled()
    {
        var list = Load("volttron-ion6200.csv", new() { Addresses = AddressConvention.Modicon, WordOrder = WordOrder.HighFirst });

        list.Count.Should().Be(19);
        Named(list, "kw_sum").Source!.Address.Should().Be(119);
        RegisterCodec.Decode(Named(list, "kw_sum").Source!, [0xFF85]).Should().Be(-12.3);
        RegisterCodec.Decode(Named(list, "kwh_del").Source!, [3456, 12]).Should().Be(123456);
    }

    [Fact]
    public void A_map_with_bit_fields_and_text_loads_once_its_word_order_is_settled()
    {
        var list = Load("ppg-srne.csv", new() { WordOrder = WordOrder.HighFirst });

        list.Count.Should().Be(70);
        RegisterCodec.Decode(Named(list, "Battery voltage").Source!, [132]).Should().Be(13.2);
        RegisterCodec.Decode(Named(list, "Battery temperature").Source!, [0x8319]).Should().Be(-3);
        Named(list, "Product model")
            .Should().BeEquivalentTo(new { Type = ListedType.OctetString, Source = new { Address = 12, Length = 8 } });
        Named(list, "Total discharging amp hrs of the Battery").Source!.Bits.Should().Be(32);
    }

    private static PointList Load(string file, PointListOptions? options = null) =>
        PointList.Load(SharedFolder.Require("pointlists/" + file), options);

    private static ListedPoint Named(PointList list, string name) => list.Points.Single(point => point.Name == name);
}
