using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class CountColumnTests
{
    [Theory]
    [InlineData("int16", "0x8000", 0x8000UL)]
    [InlineData("int16", "-32768; 7FFFh", 0x8000UL, 0x7FFFUL)]
    [InlineData("uint32", "\"0xFFFFFFFF,0x0\"", 0xFFFFFFFFUL, 0UL)]
    [InlineData("uint64", "18446744073709551615", ulong.MaxValue)]
    [InlineData("float32", "-1", 0xBF800000UL)]
    [InlineData("8smbit", "-1", 0x81UL)]
    [InlineData("uint16", "NaN")]
    public void An_invalid_value_is_read_as_its_data_type_has_it(string type, string cell, params ulong[] contents) =>
        Only($"address,data type,invalid value\n0,{type},{cell}", Plain).InvalidContents.Should().Equal(contents);

    [Theory]
    [InlineData("0x10000")]
    [InlineData("1.5")]
    [InlineData("\"32,767\"")]
    public void An_invalid_value_that_the_register_cannot_hold_is_refused(string cell) =>
        Refused($"address,data type,invalid value\n0,int16,{cell}").Problems.Single().Column.Should().Be("invalid value");

    [Theory]
    [InlineData("int16", "", 0x8000UL)]
    [InlineData("uint16", "", 0xFFFFUL)]
    [InlineData("int32", "", 0x80000000UL, 0xFFFFUL)]
    [InlineData("bool", "")]
    [InlineData("int16", "none")]
    [InlineData("int16", "5", 5UL)]
    public void The_invalid_values_of_a_whole_map_go_to_the_rows_that_they_suit(string type, string cell, params ulong[] contents) =>
        Only($"address,table,data type,invalid value\n0,hr,{type},{cell}", Plain with { InvalidValues = "int16:0x8000 0x80000000 65535" })
            .InvalidContents.Should().Equal(contents);

    [Fact]
    public void A_count_s_amounts_are_carried_in_the_base_unit() =>
        Only("name,address,data type,scale,unit,roll over,max rate,falls\nenergy.active.import,0,uint32,0.1,kWh,100000,50,yes", Plain)
            .Should().BeEquivalentTo(new { RollOver = 1e8, MaxRate = 50_000d, Falls = true });

    [Fact]
    public void A_rate_for_a_whole_map_goes_to_its_counters_and_passes_the_other_rows_in_silence()
    {
        var options = Plain with { Defaults = new Dictionary<string, string> { ["max-rate"] = "400" } };

        var list = Read("type,name,address,table,data type\ncounter,n,0,hr,uint16\nanalog,v,1,hr,uint16", options);

        list.Points.Select(point => point.MaxRate).Should().Equal(400, null);
        list.Notes.Should().BeEmpty();
    }

    [Theory]
    [InlineData("9999", 10_000)]
    [InlineData("65535", 65_536)]
    [InlineData("50000", 50_000)]
    public void A_roll_over_may_be_given_as_the_last_count(string cell, double span) =>
        Only($"type,register,roll over\ncounter,0,{cell}").RollOver.Should().Be(span);
}
