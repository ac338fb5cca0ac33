using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class RegisterColumnTests
{
    [Theory]
    [InlineData("40001", AddressConvention.Modicon, 3, 0)]
    [InlineData("30101", AddressConvention.Modicon, 4, 100)]
    [InlineData("\"40,001\"", AddressConvention.Modicon, 3, 0)]
    [InlineData("43000", AddressConvention.ZeroBased, 3, 43000)]
    [InlineData("46001.0", AddressConvention.OneBased, 3, 46000)]
    [InlineData("465536", null, 3, 65535)]
    [InlineData("0x0100", null, 3, 256)]
    [InlineData("9C41h", null, 3, 40001)]
    [InlineData("0", null, 3, 0)]
    public void An_address_is_read_by_its_convention(string cell, AddressConvention? convention, int function, int address) =>
        Only($"name,address\na,{cell}", new() { Addresses = convention }).Source
            .Should().BeEquivalentTo(new { Table = (RegisterTable)function, Address = address });

    [Theory]
    [InlineData("Address (hex)", 16)]
    [InlineData("Register (1-based)", 9)]
    [InlineData("PDU address", 10)]
    public void A_heading_may_give_the_convention(string heading, int address) =>
        Only($"name,{heading}\na,10").Source!.Address.Should().Be(address);

    [Theory]
    [InlineData("a,40001")]
    [InlineData("a,100")]
    [InlineData("a,0\nb,40001")]
    public void An_address_that_could_be_read_two_ways_is_not_guessed(string rows) =>
        Refused("name,address\n" + rows).Problems.Should().ContainSingle().Which.Message.Should().Contain("PointListOptions.Addresses");

    // The registers were worked out by hand: 0x41CC0000 is 25.5 in IEEE 754, and 0x4039800000000000 is the same as a double.
    [Theory]
    [InlineData("0,U16,", "FFFE", 65534)]
    [InlineData("0,INT16,", "FFFE", -2)]
    [InlineData("0,int16,BA", "FEFF", -2)]
    [InlineData("0,S32,Mixed Endian", "FFFE FFFF", -2)]
    [InlineData("0,INT32U,big", "0001 0002", 65538)]
    [InlineData("0-1,uint,little", "0002 0001", 65538)]
    [InlineData("0,uint48,ABCD", "0001 0000 0002", 4294967298)]
    [InlineData("0,int64,CDAB", "FFFD FFFF FFFF FFFF", -3)]
    [InlineData("0,uint64,ABCD", "0000 0100 0000 0001", 1099511627777)]
    [InlineData("0,float,ABCD", "41CC 0000", 25.5)]
    [InlineData("0,32-bit float,BE_LE", "0000 41CC", 25.5)]
    [InlineData("0,REAL,BADC", "CC41 0000", 25.5)]
    [InlineData("0,float32 DCBA,", "0000 CC41", 25.5)]
    [InlineData("0,>f,", "41CC 0000", 25.5)]
    [InlineData("0,<f,", "0000 CC41", 25.5)]
    [InlineData("0,double,ABCD", "4039 8000 0000 0000", 25.5)]
    [InlineData("0-1,mod10k,ABCD", "000C 0D80", 123456)]
    [InlineData("0.b8,byte,", "AB00", 171)]
    [InlineData("0.b8,8SMBIT,", "8500", -5)]
    [InlineData("0:4,3SBIT,", "0070", -1)]
    [InlineData("0.b15,bool,", "8000", 1)]
    public void Registers_and_values_turn_into_each_other(string cells, string hex, double value)
    {
        var source = Only("address,data type,word order\n" + cells).Source!;
        ushort[] registers = [.. hex.Split(' ').Select(word => Convert.ToUInt16(word, 16))];
        var written = new ushort[registers.Length];

        RegisterCodec.Decode(source, registers).Should().Be(value);
        RegisterCodec.TryEncode(source, value, written).Should().BeTrue();
        written.Should().Equal(registers);
    }

    [Theory]
    [InlineData("uint16", -1)]
    [InlineData("uint16", 65535.5)]
    [InlineData("int16", 32768)]
    [InlineData("uint64", 18446744073709551616.0)]
    [InlineData("float", 1e39)]
    [InlineData("int32", double.NaN)]
    public void A_value_that_does_not_fit_is_not_encoded(string type, double value) =>
        RegisterCodec.TryEncode(Only($"address,data type\n0,{type}", Plain).Source!, value, new ushort[4]).Should().BeFalse();

    [Theory]
    [InlineData("scale", "0.1")]
    [InlineData("multiplier", "x0.1")]
    [InlineData("scale", "1/10")]
    [InlineData("divisor", "10")]
    [InlineData("transform", "scale(0.1)")]
    [InlineData("unit", "0.1V")]
    [InlineData("unit", "\"0,1 Hz\"")]
    public void A_scale_is_found_in_each_of_its_places(string heading, string cell) =>
        RegisterCodec.Decode(Only($"address,name,{heading}\n0,a,{cell}").Source!, [2304]).Should().Be(230.4);

    [Theory]
    [InlineData("power.active.total", "kW", 12_300)]
    [InlineData("energy.reactive.import", "MVArh", 12_300_000)]
    [InlineData("current.l1", "mA", 0.0123)]
    [InlineData("Voltage.L1", "Volts", 12.3)]
    [InlineData("power-factor.total", "%", 0.123)]
    public void A_quantity_is_brought_to_its_base_unit(string name, string unit, double value) =>
        RegisterCodec.Decode(Only($"address,name,scale,unit\n0,{name},0.1,{unit}").Source!, [123]).Should().Be(value);

    [Fact]
    public void A_row_without_a_type_gets_that_of_its_quantity_or_register() => Read("""
        name,table,address,data type,access
        relay.1,coil,0,,
        relay.2,discrete input,0,,
        energy.active.import,holding,0,uint16,RW
        a,coil,1,,R
        b,holding,1,int16,RW
        c,input,1,int16,
        d,holding,2-5,string,R
        """).Points.Select(point => point.Type).Should().Equal(
        ListedType.BinaryOutput, ListedType.Binary, ListedType.Counter, ListedType.Binary, ListedType.AnalogOutput, ListedType.Analog,
        ListedType.OctetString);

    [Fact]
    public void Rows_that_name_no_table_follow_the_option_unless_they_are_written()
    {
        const string Map = "address,type,writable\n0,uint16,no\n0,bool,no\n1,uint16,yes\n1,bool,yes";

        Read(Map).Notes.Should().ContainSingle(note => note.Contains("InputTables")).Which.Should().Contain("rows 2-3");
        Read(Map, new() { InputTables = true }).Points.Select(point => (int)point.Source!.Table).Should().Equal(4, 2, 3, 1);
    }

    [Fact]
    public void Neighbours_are_read_together_up_to_the_limits()
    {
        var rows = Read("address,type,table\n3,uint16,hr\n0,uint16,hr\n1,float,hr\n6,uint16,hr\n4,uint16,ir\n0.b1,bool,hr", Plain).Points;
        IEnumerable<(int, int)> Plan(ModbusMeterOptions options) =>
            ReadBlock.Plan(rows.Select(row => new RegisterRow(row)), options).Select(block => (block.Address, block.Length));

        Plan(new()).Should().Equal((0, 4), (6, 1), (4, 1));
        Plan(new() { MaxGap = 2 }).Should().Equal((0, 7), (4, 1));
        Plan(new() { MaxRegisters = 2 }).Should().Equal((0, 1), (1, 2), (3, 1), (6, 1), (4, 1));
    }
}
