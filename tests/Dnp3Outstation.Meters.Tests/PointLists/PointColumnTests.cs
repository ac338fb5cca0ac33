using Dnp3Outstation.Meters.PointLists;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class PointColumnTests
{
    [Theory]
    [InlineData("BI", "Binary")]
    [InlineData("Digital Input", "Binary")]
    [InlineData("Double-Bit Binary Input", "DoubleBit")]
    [InlineData("analogue inputs", "Analog")]
    [InlineData("Accumulator", "Counter")]
    [InlineData("CROB", "BinaryOutput")]
    [InlineData("ANALOG_OUTPUT", "AnalogOutput")]
    [InlineData("octet string", "OctetString")]
    public void Types_have_their_usual_names(string word, string type) =>
        Only($"Point Type,Tag\n{word},a").Type.ToString().Should().Be(type);

    [Fact]
    public void An_index_that_is_left_out_follows_the_last_of_its_type() =>
        Read("type,index,name\nai,,a\nbi,,b\nai,100,c\nai,,d\nbi,0x10,e").Points.Select(point => point.Index)
            .Should().Equal(0, 0, 100, 101, 16);

    [Fact]
    public void Spare_and_nameless_points_are_named_after_their_place() =>
        Read("type,name\nai,Spare\nai,spare\nbo,-").Points.Select(point => point.Name)
            .Should().Equal("analog.0", "analog.1", "binary-output.0");

    [Theory]
    [InlineData("5")]
    [InlineData("5.0")]
    [InlineData("Var 5")]
    [InlineData("g30v5")]
    [InlineData("Group30Var5")]
    [InlineData("30:5")]
    public void A_variation_may_name_its_group(string cell) => Only($"type,variation\nanalog,{cell}").Variation.Should().Be(5);

    [Theory]
    [InlineData("", null)]
    [InlineData("none", 0)]
    [InlineData("-", 0)]
    [InlineData("Class 3", 3)]
    public void A_class_may_be_a_word(string cell, int? expected) => Only($"type,name,class\nanalog,a,{cell}").Class.Should().Be(expected);

    [Fact]
    public void The_optional_columns_are_read()
    {
        var points = Read("""
            type,deadband %,under threshold,hysteresis,frozen class,frozen variation,frozen event variation,command class,controls,SBO
            counter,2.5,,,3,5,6,,,no
            analog,,-10,1,,,,,,
            binary output,,,,,,,2,"pulse, Trip/Close",yes
            """).Points;

        points[0].Should().BeEquivalentTo(new { PercentDeadband = 2.5, FrozenClass = 3, FrozenVariation = 5, FrozenEventVariation = 6 });
        points[1].Should().BeEquivalentTo(new { UnderThreshold = -10, Hysteresis = 1 });
        points[2].Should().BeEquivalentTo(
            new { CommandClass = 2, Controls = ListedControls.Pulse | ListedControls.TripClose, SelectRequired = true });
    }

    [Theory]
    [InlineData("type,deadband\nai,1.500", 1.5)]
    [InlineData("type;deadband\nai;1.234,5", 1234.5)]
    [InlineData("type,deadband\nａｉ,１．５", 1.5)]
    [InlineData("type;deadband\nai;1 500", 1500)]
    [InlineData("type;deadband\nai;0,125", 0.125)]
    [InlineData("type;deadband\nai;1,5E-03", 0.0015)]
    [InlineData("type;deadband\nai;1,500\nai;0,5", 1.5)]
    [InlineData("type;deadband\nai;1.500\nai;0,5", 1500)]
    [InlineData("type;deadband\nai;1,500\nai;0.5", 1500)]
    public void A_number_is_read_by_the_marks_that_its_list_uses(string list, double value) =>
        Read(list).Points[0].Deadband.Should().Be(value);

    [Theory]
    [InlineData(true, 1.5)]
    [InlineData(false, 1500)]
    public void A_number_that_could_be_two_needs_the_option(bool decimalComma, double value)
    {
        Refused("type;deadband\nai;1,500").Message.Should().Contain("DecimalComma");
        Only("type;deadband\nai;1,500", new() { DecimalComma = decimalComma }).Deadband.Should().Be(value);
    }

    [Fact]
    public void A_factor_in_the_unit_of_a_point_without_a_register_is_its_resolution() =>
        Only("type,unit\nai,0.1 V").Should().BeEquivalentTo(new { Resolution = 0.1, Unit = "V", Scaling = Scaling.None });

    [Fact]
    public void An_address_in_a_list_without_registers_is_the_index() =>
        Only("type,address,name\nai,7,a").Should().BeEquivalentTo(new { Index = 7, Source = (object?)null });

    [Fact]
    public void What_is_left_out_is_noted()
    {
        var list = Read("Site,North\ntype,name,deadbnd\nAnalog inputs\nai,a,5\n#1 feeder,b,5");

        list.Count.Should().Be(1);
        list.Notes.Should().BeEquivalentTo(
            "list.csv, row 1: This is left out, because it is above the headings.",
            "list.csv, row 3: This is left out as a caption, because it has only one cell.",
            "list.csv, row 5: This is left out as a comment.",
            "list.csv: These columns are not used: 'deadbnd'.");
    }

    [Fact]
    public void Rows_from_elsewhere_keep_their_numbers() =>
        Assert.Throws<PointListException>(() => PointList.FromRows([["type", "index"], [], ["ai", "x"]], "book"))
            .Problems.Should().ContainSingle().Which.Row.Should().Be(3);
}
