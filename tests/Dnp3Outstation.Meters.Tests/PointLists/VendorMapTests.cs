using Dnp3Outstation.Meters.PointLists.Registers;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

/// <summary>Habits of makers' maps that would give a wrong value, or a write to the wrong place, if they were passed over.</summary>
public sealed class VendorMapTests
{
    [Theory]
    [InlineData("address,name,Decimals\n0,a,1", "Decimals")]
    [InlineData("address,name,Value weight\n0,a,10", "Value weight")]
    [InlineData("address,name,Scaler\n0,a,x0.1", "Scaler")]
    [InlineData("address,name,Slave No.\n0,a,2", "Slave No.")]
    [InlineData("address,name,Signed\n0,a,Y", "Signed")]
    [InlineData("type,name,SCADA index\nbo,a,7", "SCADA index")]
    [InlineData("type,name,Inverted\nbi,a,yes", "Inverted")]
    [InlineData("address,name,Scale (divide by)\n0,a,10", "Scale (divide by)")]
    [InlineData("address,name,Scale (10^n)\n0,a,2", "Scale (10^n)")]
    [InlineData("address,data type,Length (bytes)\n0,int,2", "Length (bytes)")]
    [InlineData("address,name,Bit (1-16)\n0,a,1", "Bit (1-16)")]
    [InlineData("address,name,Scale factor\n0,a,-2", "Scale factor")]
    [InlineData("address,name,Offset\n0x0010,a,16", "Offset")]
    [InlineData("address,name,Offset\n3000,a,0\n3002,b,2", "Offset")]
    [InlineData("address,Register type\n0,4", "Register type")]
    [InlineData("address,data type\n0,UINT4", "data type")]
    [InlineData("address,data type\n0,int[2]", "data type")]
    [InlineData("address,data type\n0,float\n1,float", "address")]
    [InlineData("address,data type,table\n100.0,bool,holding", "address")]
    [InlineData("address;data type\n300,301;float", "address")]
    public void What_could_be_read_two_ways_is_refused_with_its_column(string map, string column) =>
        Refused(map, Plain with { Addresses = map.Contains("300,", StringComparison.Ordinal) ? null : Plain.Addresses })
            .Problems.Should().ContainSingle().Which.Column.Should().Be(column);

    [Theory]
    [InlineData("V/10")]
    [InlineData("1/10 V")]
    [InlineData("Volt*10")]
    [InlineData("V (0.1)")]
    [InlineData("10^-2 kWh")]
    [InlineData("1e-2 kWh")]
    public void A_factor_that_hides_in_a_unit_needs_a_scale(string unit)
    {
        Refused($"address,name,unit\n0,a,{unit}").Problems.Should().ContainSingle().Which.Column.Should().Be("unit");
        RegisterCodec.Decode(Only($"address,name,unit,scale\n0,a,{unit},0.1").Source!, [2304]).Should().Be(230.4);
    }

    [Theory]
    [InlineData("address,name,unit\n0,a,m^3/h")]
    [InlineData("address,name,unit\n0,a,0-100%")]
    [InlineData("address,name,Decimals,Full scale,Inverted\n0,a,0,500,no")]
    [InlineData("address,name,scale,Decimals\n0,a,1,2")]
    public void What_changes_no_value_is_passed_over(string map) => RegisterCodec.Decode(Only(map).Source!, [7]).Should().Be(7);

    [Theory]
    [InlineData("Register,Address (hex)\n30011,000A", 4, 10)]
    [InlineData("Register,Address (hex)\n30011,753B", 3, 30011)]
    [InlineData("Address (hex),function\n000A,4", 4, 10)]
    [InlineData("Address (hex),function code\n000A,03/16", 3, 10)]
    [InlineData("Address (hex),function code\n000A,05", 1, 10)]
    [InlineData("address,name\n000011,a\n400001,b", 1, 10)]
    public void A_table_is_found_in_each_of_its_places(string map, int function, int address) =>
        Read(map).Points[0].Source.Should().BeEquivalentTo(new { Table = (RegisterTable)function, Address = address });

    [Fact]
    public void Rows_under_a_caption_of_input_registers_are_not_read_as_holding_registers()
    {
        const string Map = "address,name\nInput registers (FC 04)\n0,a";

        Refused(Map).Message.Should().Contain("row 2 mentions input registers");
        Only(Map, new() { InputTables = true }).Source!.Table.Should().Be(RegisterTable.InputRegisters);
    }

    [Fact]
    public void A_column_that_names_dnp3_wins_over_a_plain_index() => Only("Index,DNP Point Number,type\n1,7,bo").Index.Should().Be(7);

    [Fact]
    public void An_output_that_is_taken_for_a_coil_is_noted() =>
        Read("type,register\nbo,0").Notes.Should().ContainSingle().Which.Should().Contain("written as a coil");
}
